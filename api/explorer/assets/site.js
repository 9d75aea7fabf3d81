// Back may bring a page out of the browser's memory, with old filters, a new key or a session that has ended.
window.addEventListener("pageshow", ({ persisted }) => {
  if (persisted) location.reload();
});
