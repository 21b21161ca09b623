// Brings to life the explorers of a static page, each with a stand-in for its widget model.

/** As much of a widget's model as the explorers use. It has no kernel to save changes to. */
function standInModel(state) {
  const events = new EventTarget();
  return {
    get: (name) => state[name],
    set(name, value) {
      if (state[name] === value) return;
      state[name] = value;
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => events.addEventListener(event, listener),
    save_changes() {},
  };
}

/** Keeps the reader's work for as long as the tab is open, so that Back and Reload lose nothing. */
function tabMemory(explorer) {
  const key = (name) => `ztpgini ${name} ${location.pathname} ${explorer}`;
  return {
    recall(name) {
      try {
        return JSON.parse(sessionStorage.getItem(key(name)));
      } catch {
        return null; // The browser allows no storage here.
      }
    },
    keep(name, value) {
      try {
        sessionStorage.removeItem(key(name)); // An old value must not outlast one too long.
        sessionStorage.setItem(key(name), JSON.stringify(value));
      } catch {
        // The explorer works without it.
      }
    },
  };
}

export function renderWithoutKernel(view, render) {
  document.querySelectorAll(`[data-ztp-view=${view}]`).forEach((el, place) => {
    const state = el.dataset.ztpState;
    if (state === undefined) return;
    // Each explorer on a page brings this script, and only the first to run should draw it.
    delete el.dataset.ztpState;
    // A page that is built again with other values starts from those.
    const memory = tabMemory(`${place} ${state}`);
    render({ model: standInModel(JSON.parse(state)), el, memory });
  });
}
