// Users' text only ever reaches the page through textContent.
const { branches, palette } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const NO_VALUE = "#c3cad1";

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function showChanges(number) {
  byId("branch").value = number;
  document.querySelectorAll("rect[data-branch]").forEach((mark) => {
    mark.classList.toggle("chosen", mark.dataset.branch === number);
  });
  const branch = branches[number];
  if (!branch) return byId("changes").replaceChildren();
  const cut = branch.count > branch.changes.length ? ` The first ${branch.changes.length} follow; all are in tree/mutations.tsv.` : "";
  const words = element("p", `From ${branch.parent} to ${branch.node}: ${branch.count} change${branch.count === 1 ? "" : "s"}.${cut}`);
  const row = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  const head = element("thead", row("th", ["Position in the root", "Kind", "From", "To", "Times in the tree"]));
  const list = element("div", element("table", head, element("tbody", ...branch.changes.map((change) => row("td", change)))));
  list.className = "scroll";
  byId("changes").replaceChildren(words, ...(branch.count ? [list] : []));
}

// Few values get a colour each. Many numbers or dates get a gradient; of many words, the commonest are coloured.
function colourScheme(values) {
  const counts = new Map();
  values.filter(Boolean).forEach((value) => counts.set(value, (counts.get(value) || 0) + 1));
  const distinct = [...counts.keys()];
  const numeric = distinct.every((value) => !isNaN(value));
  if (distinct.length > palette.length && (numeric || distinct.every((value) => /^\d{4}-/.test(value)))) {
    distinct.sort(numeric ? (a, b) => a - b : undefined);
    const last = distinct.length - 1;
    const colours = new Map(distinct.map((value, rank) => [value, `hsl(${260 - (215 * rank) / last} 70% ${32 + (20 * rank) / last}%)`]));
    return { colours, shown: [0, 0.25, 0.5, 0.75, 1].map((share) => distinct[Math.round(share * last)]) };
  }
  const shown = distinct.sort((a, b) => counts.get(b) - counts.get(a)).slice(0, 2 * palette.length);
  const colour = (rank) => (rank < palette.length ? palette[rank] : `color-mix(in srgb, ${palette[rank - palette.length]} 45%, black)`);
  return { colours: new Map(shown.map((value, rank) => [value, colour(rank)])), shown };
}

function colourLeaves(column) {
  const leaves = [...document.querySelectorAll("[data-leaf]")];
  const values = leaves.map((leaf) => new Map(branches[leaf.dataset.leaf].facts).get(column));
  const { colours, shown } = colourScheme(values);
  leaves.forEach((leaf, index) => (leaf.style.fill = colours.get(values[index]) || NO_VALUE));
  const others = values.every((value) => colours.has(value)) ? [] : [null];
  const keys = [...shown, ...others].map((value) => {
    const dot = element("i");
    dot.style.background = colours.get(value) || NO_VALUE;
    return element("span", dot, value ?? "other or not given");
  });
  byId("legend").replaceChildren(...keys);
}

function setUpColours() {
  const values = new Map();
  for (const [column, value] of branches.flatMap((branch) => branch.facts)) {
    values.set(column, (values.get(column) || new Set()).add(value));
  }
  if (!values.size) return;
  const columns = [...values.keys()];
  byId("colour").append(...columns.map((column) => new Option(column, column)));
  byId("colour").value = columns.find((column) => values.get(column).size > 1 && values.get(column).size <= palette.length) ?? columns[0];
  byId("colour").onchange = () => colourLeaves(byId("colour").value);
  byId("colour-control").hidden = false;
  colourLeaves(byId("colour").value);
}

if (branches.length) {
  byId("branch").append(new Option("choose, or click one", ""), ...branches.map((branch, number) => new Option(branch.node, number)));
  byId("branch").onchange = () => showChanges(byId("branch").value);
  document.querySelector(".tree svg").onclick = ({ target }) => target.dataset.branch && showChanges(target.dataset.branch);
  setUpColours();
}

function openLinkedSample() {
  const target = byId(location.hash.slice(1));
  if (target?.tagName === "DETAILS") target.open = true;
}
addEventListener("hashchange", openLinkedSample);
openLinkedSample();
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => (details.open = true)));
