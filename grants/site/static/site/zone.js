// A new campaign starts in the time zone of its chair's browser.
{
  const select = document.querySelector("select[name=time_zone]");
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === own)) select.value = own;
}
