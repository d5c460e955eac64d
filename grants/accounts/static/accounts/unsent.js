// Put what was typed before the session ended back into its form. Without this, it is shown as text.
{
  const notice = document.getElementById("unsent");
  const sent = new Map(Object.entries(JSON.parse(document.getElementById("unsent-fields").textContent)));
  const known = (form) => [...form.elements].filter((field) => sent.has(field.name)).length;
  const [form] = [...document.querySelectorAll("main form[method=post]")]
    .filter((form) => new URL(form.getAttribute("action") ?? "", location).pathname === notice.dataset.action)
    .sort((a, b) => known(b) - known(a));
  const fields = [...(form?.elements ?? [])].filter((field) => field.name && !field.matches("button, [type=file]"));

  // Hidden fields say what the old page had seen, so that typing cannot undo a newer save.
  if (fields.some((field) => field.type !== "hidden" && sent.has(field.name))) {
    for (const field of fields) {
      const values = sent.get(field.name) ?? [];
      if (field.matches("[type=checkbox], [type=radio]")) field.checked = values.includes(field.value);
      else if (field.matches("select[multiple]")) for (const option of field.options) option.selected = values.includes(option.value);
      else if (values.length) field.value = values.shift();
    }
    notice.querySelector("details")?.removeAttribute("open");
  }
}
