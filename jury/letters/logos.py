import io
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_MEGABYTES = 2
MOST_MEGAPIXELS = 16
PRINTED_SIZE = (900, 300)  # over 400 dots an inch, at its size on the page


def read_logo(file: "File[Any]") -> bytes:
    """As a small PNG of our own making, so that no letter depends on an odd file."""
    if file.size > MOST_MEGABYTES * 1024**2:
        raise _too_large()
    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as opened:
            if opened.width * opened.height > MOST_MEGAPIXELS * 10**6:
                raise _too_large()
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (OSError, SyntaxError, ValueError):  # Pillow raises each for some damaged file
        problem = _("This file is not a PNG or JPEG image, or it is damaged. Save it as a PNG.")
        raise ValidationError(problem, code="not-an-image") from None
    image.thumbnail(PRINTED_SIZE)
    image.info.clear()
    out = io.BytesIO()
    image.save(out, "PNG")
    return out.getvalue()


def _too_large() -> ValidationError:
    problem = _("A logo can have at most %(size)s MB and %(pixels)s million pixels. Scale it down.")
    return ValidationError(
        problem % {"size": MOST_MEGABYTES, "pixels": MOST_MEGAPIXELS}, code="too-large"
    )
