"""What a chapter calls to read its parameters, and to put prose and figures on the page."""
