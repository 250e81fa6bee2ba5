// An answer, set out: its figures, its curves, its code, its report and its command line.

import { copyButton, draw, element, listing, saveButton } from "./dom.js";

/** Where a file's ending is not the name of its language. */
const ENDINGS = { rust: "rs", python: "py", numpy: "py", verilog: "v", tape: "pt" };
const MEANINGS = {
  proved: "It holds for every argument.",
  exhaustive: "Every argument was tried.",
  sampled: "It is the largest that was seen, and a larger may exist.",
};

function figure({ label, value, known }) {
  const badge = known && element(`span.known.${known}`, known, { title: MEANINGS[known] });
  return element("div", [element("dt", label), element("dd", [element("b", value), " ", badge])]);
}

export function panel(kind, title, buttons, ...content) {
  return element(`section.panel.${kind}`, [element("header", [element("h3", title), ...buttons]), ...content]);
}

export function commandPanel(command, buttons = [], note = "") {
  const copy = copyButton("Copy command", () => command);
  return panel("command", "Command line", [copy, ...buttons], listing("wrapped", command), note && element("p", note));
}

/** The code, with an empty span where its last function starts. Its head shows the mark of a comment. */
function parted(code) {
  const start = [...code.matchAll(/^[A-Za-z].*\(.*$/gm)].at(-1)?.index ?? 0;
  const mark = code.match(/^(\/\/|#|;)/)?.[0];
  return [coloured(code.slice(0, start), mark), element("span"), coloured(code.slice(start), mark)].flat();
}

/** Code, with its comments set apart. */
function coloured(code, mark) {
  if (!mark) return code;
  const parts = code.split(new RegExp(`((?:^[ \\t]*${mark}.*\\n)+)`, "m"));
  return parts.map((part, index) => (index % 2 ? element("i", part) : part));
}

export class Result {
  constructor(holder, form, link) {
    Object.assign(this, { holder, form, link });
    this.charts = element("div.charts");
  }

  /** An earlier answer stays in view while the next is awaited, but nothing can be taken from it. */
  markStale() {
    this.holder.inert = true;
  }

  clear(prompt) {
    this.charts.replaceChildren();
    this.holder.replaceChildren(element("p.prompt", prompt));
    this.holder.inert = false;
  }

  show(answer, options) {
    const { source } = this.form;
    const stem = /^\w+$/.test(options.name ?? "") ? options.name : "hastings";
    const report = panel(
      "report",
      "Report",
      [saveButton("Download JSON", `${stem}.json`, answer.json)],
      listing("text", answer.text),
    );
    const file = `${stem}.${ENDINGS[options.emit] ?? options.emit}`;
    const takers = [copyButton("Copy code", () => answer.code), saveButton("Download", file, answer.code)];
    const code = answer.code && panel("code", file, takers, listing("text", parted(answer.code)));
    const notes = [
      source && `It reads the file ${source.name}.`,
      source?.fitsInLink === false && "That is too large for a link, which holds only the options.",
    ];
    const link = copyButton("Copy link", this.link);
    this.charts.inert = true;
    this.holder.replaceChildren(
      ...[
        element("h2", answer.title),
        answer.shortfall && this.form.explain(answer.shortfall),
        element("dl.figures", answer.figures.map(figure)),
        answer.origin && element("p.origin", answer.origin),
        ...answer.warnings.map((warning) => element("p.warning", warning)),
        this.charts,
        code,
        report,
        commandPanel(answer.command, [link], notes.filter(Boolean).join(" ")),
      ].filter(Boolean),
    );
    this.holder.inert = false;
    // The figures have said what the head says, so a long listing opens at the routine itself.
    const start = this.holder.querySelector(".code pre span");
    if (start) start.parentNode.scrollTop = start.offsetTop - 30;
  }

  showCharts(figures) {
    draw(this.charts, figures);
    this.charts.inert = false;
  }
}
