"""The SOAP service, its HTTP front, and its client."""
