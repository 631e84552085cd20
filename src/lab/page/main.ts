// The page: one of its views is open, and the URL holds its form.
import { type Address, readAddress, writeAddress } from "../address.js";
import { ModelView } from "../model/view.js";
import { TopView } from "../top/view.js";
import { TuneView } from "../tune/view.js";
import { byId, setText } from "./dom.js";
import { readForm, type View } from "./form.js";

/** Browsers limit how often the URL may change. */
const SAVE_MILLISECONDS = 300;

const views: Readonly<Record<Address["view"], View>> = {
  top: new TopView(),
  hamiltonian: new ModelView(),
  tune: new TuneView(),
};
const names = Object.keys(views) as Address["view"][];
const linkTo = (view: Address["view"]): HTMLAnchorElement => byId(`to-${view}`);
let saving: number | undefined;

/** A view's link keeps its state while another is open. */
function remember(view: Address["view"]): string {
  return (linkTo(view).href = writeAddress({ view, fields: readForm(views[view].form) }));
}

function open({ view, fields }: Address): void {
  for (const name of names) {
    views[name].close();
    views[name].form.hidden = name !== view;
    linkTo(name).ariaCurrent = name === view ? "page" : null;
  }
  views[view].open(fields);
  remember(view);
}

function follow(): void {
  let address: Address = { view: "top", fields: {} };
  clearTimeout(saving);
  setText(byId("notice"), "");
  try {
    open((address = readAddress(location.hash)));
  } catch (error) {
    setText(byId("notice"), `This link could not be read: ${(error as Error).message} The defaults are shown instead.`);
    open({ view: address.view, fields: {} });
  }
}

for (const name of names) {
  views[name].form.addEventListener("submit", (event) => event.preventDefault());
  views[name].form.addEventListener("input", () => {
    const hash = remember(name);
    setText(byId("notice"), "");
    clearTimeout(saving);
    saving = window.setTimeout(() => history.replaceState(null, "", hash), SAVE_MILLISECONDS);
  });
}

if (location.protocol === "file:") {
  setText(byId("notice"), "Browsers run no workers in a page opened as a file. Serve this folder, or run precess lab.");
} else {
  addEventListener("hashchange", follow);
  follow();
}
