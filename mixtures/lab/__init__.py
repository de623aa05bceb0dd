"""The laboratory: from raw readings to coefficients, and from coefficients to a separation."""
