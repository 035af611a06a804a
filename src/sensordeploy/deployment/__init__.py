"""Where sensors go: scenarios in, checked deployments out."""
