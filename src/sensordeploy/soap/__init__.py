"""The SOAP contract, its reader and writer, and the client."""
