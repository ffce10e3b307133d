export const STYLESHEET = `
:root { --text: #1b2228; --muted: #59636e; --accent: #0f766e; --tint: #e3f3f1; --line: #dde2e6; }
* { box-sizing: border-box; }
body {
  display: grid; grid-template-columns: 12rem minmax(0, 1fr); gap: 0 3rem;
  max-width: 74rem; margin: 0 auto; padding: 3rem 2rem 6rem;
  font: 15px/1.5 Inter, system-ui, "Segoe UI", Helvetica, Arial, sans-serif;
  color: var(--text); background: #fff; overflow-wrap: anywhere;
  -webkit-print-color-adjust: exact; print-color-adjust: exact;
}
header { grid-column: 1 / -1; padding-bottom: 1.2rem; border-bottom: 3px solid var(--accent); }
h1 { margin: 0 0 .4rem; font-size: 2.4em; line-height: 1.15; letter-spacing: -.02em; }
h2 { margin: 2.6rem 0 1rem; font-size: 1.45em; letter-spacing: -.01em; }
h3 { margin: 0 0 .4rem; font-size: 1.15em; }
h3 code { margin-left: .3em; font-weight: 400; font-size: .78em; color: var(--muted); }
h4 { margin: .6rem 0 .3rem; font-size: 1em; }
p { margin: .3rem 0; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
main a { text-decoration: underline; text-decoration-color: #9ccfc9; text-underline-offset: .15em; }
code { font: .9em ui-monospace, Consolas, "DejaVu Sans Mono", monospace; white-space: pre-wrap; }
small { display: block; font-size: .88em; font-weight: 400; }
ul { margin: 0; padding: 0; list-style: none; }
small, dt, .muted, .rules { color: var(--muted); }
.muted { font-size: .9em; }
.prose { max-width: 46em; white-space: pre-line; }
.kicker, nav h2, thead th, .legends > h4 {
  font-size: .74em; font-weight: 600; letter-spacing: .07em; text-transform: uppercase;
  color: var(--muted);
}
.kicker { color: var(--accent); }
nav { position: sticky; top: 0; align-self: start; max-height: 100vh; overflow-y: auto; }
nav h2 { margin: 3.3rem 0 .6rem; }
nav > ul > li { margin-bottom: .5rem; font-weight: 600; }
nav li li { padding: .1rem 0 .1rem .8rem; border-left: 1px solid var(--line); font-weight: 400; }
nav li li a { color: var(--text); }
figure { margin: 0; border: 1px solid var(--line); border-radius: 6px; overflow: hidden; }
figure svg { display: block; max-width: 100%; height: auto; margin: 0 auto; }
article { margin-bottom: 2.6rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 1rem; margin: .3rem 0; font-size: .93em; }
dd { margin: 0; }
table { width: 100%; margin-top: .7rem; border-collapse: collapse; table-layout: fixed; font-size: .93em; }
th, td { padding: .42rem .7rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
thead th { background: #f3f6f7; }
thead th:first-child { width: 30%; }
.properties thead th:nth-child(2) { width: 24%; }
td .prose { margin: 0; }
.tag {
  padding: .1em .55em; border-radius: 1em; background: #eef1f3; color: #444d56;
  font-size: .74rem; font-weight: 500; white-space: nowrap;
}
.tag.key { background: var(--tint); color: #0b5d57; }
.swatch { flex: none; width: 28px; height: 20px; margin-right: .5rem; vertical-align: -4px; }
.legends { margin-top: 1rem; font-size: .93em; }
.legend ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(14em, 1fr)); gap: .4rem 1rem; }
.legend li { display: flex; break-inside: avoid; }
.legend + .legend { margin-top: .8rem; }
@media (max-width: 50rem) { body { display: block; padding: 1.5rem 1rem; } nav { position: static; max-height: none; } }
@page { margin: 18mm 16mm; @bottom-right { content: counter(page); font: 8pt sans-serif; color: #59636e; } }
@media print {
  :root { font-size: 12px; }
  body { display: block; max-width: none; padding: 0; font-size: 9.5pt; }
  nav { position: static; max-height: none; overflow: visible; }
  nav h2 { margin-top: 1.5rem; }
  nav li ul { columns: 4; }
  main a { color: inherit; text-decoration: none; }
  figure svg { max-height: 118mm; }
  h2, h3, h4, article > p, dl { break-after: avoid; }
  tr, figure, article, .legends { break-inside: avoid; }
}
`;

/** The page loads nothing and runs nothing. */
export const POLICY = "default-src 'none'; style-src 'unsafe-inline'";
