// Line icons on a grid of 24. They only decorate: the words beside them carry the meaning.

import { svg } from "./dom.js";

const PATHS = {
  back: "M14 6l-6 6 6 6",
  check: "M5 12.5l4.5 4.5L19 7.5",
  download: "M12 4v11M7.5 10.5L12 15l4.5-4.5M5 19.5h14",
  edit: "M4.5 19.5l1-4.5L16 4.5 19.5 8 9 18.5zM13.5 7l3.5 3.5",
  info: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 11v5.5M12 7.7v.1",
  plus: "M12 5v14M5 12h14",
  refresh: "M19.5 12a7.5 7.5 0 11-2.4-5.5L19.5 9M19.5 4.5V9H15",
  remove: "M4.5 7h15M9.5 7V4.5h5V7M6.5 7l1 12.5h9l1-12.5",
  screen: "M5 4.5h14a2 2 0 012 2V14a2 2 0 01-2 2H5a2 2 0 01-2-2V6.5a2 2 0 012-2zM8.5 20h7",
  search: "M10.5 4a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM15.5 15.5L20 20",
  warning: "M12 4l9.5 16h-19zM12 10.5v4M12 17.2v.1",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
}
