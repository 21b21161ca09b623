"""Compile LaTeX in an article that loads no more than the book asks for."""

import os
import re
import shutil
import subprocess

import pytest


def typeset(body, folder, *, options="twocolumn", words="-layout"):
    """The text of the PDF, as pdftotext gives it with the flag `words`."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        assert not os.environ.get("CI"), "CI needs pdflatex and Poppler."
        pytest.skip("pdflatex or Poppler is not installed.")
    head = (
        rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}"
    )
    (folder / "article.tex").write_text(head + body + r"\end{document}", "ascii")
    for _ in range(2):  # The second pass settles the references.
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "article.tex"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout
    assert not re.search("Overfull|Float too large|LaTeX Warning: There", done.stdout), done.stdout
    command = ["pdftotext", "-enc", "UTF-8", words, "article.pdf", "-"]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")
