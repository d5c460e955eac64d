// A time zone is chosen in two short steps: a region, then a city in it.
{
  const cities = document.querySelector("select[name=time_zone]");
  const groups = [...cities.querySelectorAll("optgroup")];
  const options = [...cities.options];
  let chosen = cities.selectedOptions[0];

  // A new campaign starts in the zone of its chair's browser, which may use an older name for it.
  if ("guess" in document.currentScript.dataset) {
    const own = browserName(undefined);
    chosen =
      options.find((option) => option.value === own) ??
      options.find((option) => browserName(option.value) === own) ??
      chosen;
  }

  const regions = document.createElement("select");
  regions.append(...groups.map((group) => new Option(group.label)));
  regions.setAttribute("aria-label", cities.dataset.regions);
  regions.disabled = cities.disabled;
  regions.selectedIndex = groups.indexOf(chosen.parentElement);
  regions.addEventListener("change", () => show(cities.value));
  cities.before(regions, " ");
  show(chosen.value);

  function show(zone) {
    cities.replaceChildren(groups[regions.selectedIndex]);
    cities.selectedIndex = Math.max(0, [...cities.options].findIndex((city) => city.value === zone));
  }

  function browserName(timeZone) {
    try {
      return Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
    } catch {
      return ""; // a zone newer than the browser
    }
  }
}
