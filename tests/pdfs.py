"""Reading a PDF back."""

import io
import re
import shutil
import subprocess

from pypdf import PdfReader

from tests.support import require

WORLD_NAMES = ["王小明", "김민준", "प्रिया शर्मा", "محمد بن علي", "דנה לוי"]


def plain_text(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def shaped_text(content, *options):
    """Through poppler, since pypdf garbles the scripts that are joined or run right to left."""
    program = require(shutil.which("pdftotext"), "pdftotext (poppler) on the PATH")
    done = subprocess.run(
        [program, *options, "-", "-"], input=content, capture_output=True, check=True
    )
    return " ".join(re.sub("[\u202a-\u202e\u2066-\u2069]", "", done.stdout.decode()).split())
