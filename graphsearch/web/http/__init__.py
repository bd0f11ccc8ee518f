"""HTTP concerns that all routes share: URLs, errors, cookies, negotiation and headers."""
