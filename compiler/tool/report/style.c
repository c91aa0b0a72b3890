#include "tool/report/style.h"

static const char layout[] =
    ":root { --ink: #1c2733; --soft: #5d6b7a; --line: #dde3ea; --tint: #f4f7fa; --accent: #0b6aa8; }\n"
    "* { box-sizing: border-box; }\n"
    "body { margin: 0; color: var(--ink); background: #fff; font: 15px/1.5 system-ui, sans-serif; }\n"
    "header, main, footer { padding-inline: max(20px, 50% - 590px); }\n"
    "header { padding-block: 34px 14px; color: #fff; background: #12314b; }\n"
    "header p { margin: 4px 0 18px; color: #b9cede; }\n"
    "nav { display: flex; flex-wrap: wrap; gap: 4px 26px; }\n"
    "nav a { color: #fff; text-decoration: none; }\n"
    "nav a:hover { text-decoration: underline; }\n"
    "footer { margin-top: 48px; padding-block: 18px; color: var(--soft); background: var(--tint); font-size: "
    "13px; }\n"
    "h1, h2, h3, h4 { font-weight: 600; overflow-wrap: anywhere; }\n"
    "h1 { margin: 0; font-size: 28px; }\n"
    "h2 { margin: 40px 0 14px; padding-bottom: 6px; font-size: 21px; border-bottom: 2px solid var(--line); "
    "}\n"
    "h3 { margin: 24px 0 6px; font-size: 17px; }\n"
    "h4 { margin: 14px 0 4px; font-size: 14px; color: var(--soft); }\n"
    "h3 small, .note, figcaption { color: var(--soft); font-size: 13px; font-weight: 400; }\n"
    ".problem { grid-column: 1/-1; padding: 8px 12px; background: #fdf0ec; border-left: 3px solid #c4421a; "
    "}\n"
    "sub, sup { font-size: 72%; line-height: 0; }\n"
    "code, pre { font: 13px/1.45 ui-monospace, monospace; }\n"
    "pre { margin: 6px 0; padding: 12px; overflow-x: auto; background: var(--tint); border-radius: 6px; }\n"
    "summary { margin-top: 8px; color: var(--accent); font-size: 13px; cursor: pointer; }\n";

static const char tables_and_figures[] =
    ".scroll { overflow-x: auto; }\n"
    ".data { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }\n"
    ".data th, .data td { padding: 5px 12px; text-align: right; white-space: nowrap; border-bottom: 1px "
    "solid var(--line); }\n"
    ".data th { font-weight: 600; }\n"
    ".data thead th { color: var(--soft); background: var(--tint); }\n"
    ".data .text { text-align: left; }\n"
    ".data .differs { background: #fff8e1; }\n"
    ".data .total { font-weight: 600; }\n"
    ".done { color: #1a7a48; } .failed, .interrupted { color: #c4421a; }\n"
    ".figures { --columns: 2; display: grid; grid-template-columns: repeat(var(--columns), 1fr); gap: 14px "
    "18px; }\n"
    ".figures.narrow { --columns: 3; }\n"
    "figure { margin: 0; min-width: 0; outline: none; cursor: zoom-in; break-inside: avoid; }\n"
    "figure img { display: block; width: 100%; }\n"
    "figcaption { text-align: center; overflow-wrap: anywhere; }\n"
    "figure:focus { cursor: default; grid-column: 1/-1; width: min(100%, 900px); justify-self: center; }\n"
    "@media (max-width: 700px) { .figures, .figures.narrow { --columns: 1; } }\n"
    "@media print { nav { display: none; } header, header p { color: var(--ink); background: none; } }\n";

static const char equations[] =
    ".cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); gap: "
    "18px; align-items: start; }\n"
    ".card { min-width: 0; padding: 0 20px 14px; border: 1px solid var(--line); border-radius: 8px; }\n"
    ".card h3 { margin-top: 16px; }\n"
    ".equations { border-collapse: collapse; }\n"
    ".equations td { padding: 4px 0; vertical-align: baseline; }\n"
    ".equations .kind { padding-right: 16px; color: var(--soft); font-size: 12px; white-space: nowrap; }\n"
    ".equations .left { text-align: right; white-space: nowrap; padding-right: .3em; }\n"
    ".math { font: 17px/1.35 'STIX Two Text', Cambria, 'Times New Roman', 'DejaVu "
    "Serif', serif; }\n"
    ".math .unit { margin-left: .2em; color: var(--soft); font-size: 88%; }\n"
    ".fraction { display: inline-flex; flex-direction: column; margin: 2px .15em; vertical-align: middle; "
    "text-align: center; }\n"
    ".fraction > span { padding: 0 .2em; white-space: nowrap; }\n"
    ".fraction > span + span { border-top: 1px solid; }\n"
    ".tall { display: inline-block; margin: 0 .1em; padding: 0 .3em; vertical-align: middle; border: solid; "
    "border-width: 0 1.3px; border-radius: .45em/50%; }\n"
    ".tall.bars { border-radius: 0; } .tall.double { border-style: double; border-width: 0 4px; }\n"
    ".cases { display: inline-grid; grid-template-columns: auto auto; gap: 2px 1em; padding-left: .45em; "
    "vertical-align: middle; border-left: 1.3px solid; border-radius: .45em/50%; }\n"
    ".tall + sup { vertical-align: 1.3em; } .tall + sub { vertical-align: -1.3em; }\n"
    ".root { display: inline-block; padding: 0 .1em; border-top: 1px solid; }\n"
    ".sum { font-size: 135%; line-height: 1; vertical-align: -.1em; }\n";

void put_style(FILE *out) {
    fputs(layout, out);
    fputs(tables_and_figures, out);
    fputs(equations, out);
}
