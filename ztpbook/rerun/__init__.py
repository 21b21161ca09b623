"""Run one chapter, and make a web page of it that stands alone."""
