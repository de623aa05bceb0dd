"""One module for each tool: what it asks for, how it reduces that, and its example."""
