// Says that the page refreshes itself, and says so when it no longer can.
document.getElementById("refreshing").hidden = false;

document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const inTouch = xhr.status === 204 || xhr.getResponseHeader("HX-Reswap") !== null;
  document.getElementById("out-of-touch").hidden = inTouch;
});
