from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from students.documents import pdfs


class PdfForm(forms.Form):
    file = forms.FileField(
        label=_("PDF file"),
        error_messages={"required": _("Choose the file to attach.")},
        widget=forms.FileInput({"accept": ".pdf"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["file"]
        field.help_text = self.limits()
        field.widget.attrs["data-most-bytes"] = str(pdfs.MOST_BYTES)
        field.widget.attrs["data-too-large"] = pdfs.too_large()

    def limits(self) -> str:
        return _("At most %(size)s MB.") % {"size": pdfs.MOST_MEGABYTES}


class DocumentForm(PdfForm):
    def limits(self) -> str:
        return _("At most %(count)s documents, of up to %(size)s MB each.") % {
            "count": pdfs.MOST_DOCUMENTS,
            "size": pdfs.MOST_MEGABYTES,
        }
