"""The book as one PDF. Only `make pdf` runs this, in a checkout, since it needs Playwright."""
