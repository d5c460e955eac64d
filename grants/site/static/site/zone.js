// A time zone is chosen in two short steps: a region, then a city in it.
{
  const cities = document.querySelector("select[name=time_zone]");
  const groups = [...cities.querySelectorAll("optgroup")];
  let chosen = cities.selectedOptions[0];

  // A new campaign starts in the zone of its chair's browser.
  if ("guess" in document.currentScript.dataset) {
    const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
    chosen = [...cities.options].find((option) => option.value === own) ?? chosen;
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
}
