from django import forms


class CloseForm(forms.Form):
    seen_steps = forms.IntegerField(min_value=0)
