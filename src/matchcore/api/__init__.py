"""The public functions that join several folders: solving, checking, saving, and reports."""
