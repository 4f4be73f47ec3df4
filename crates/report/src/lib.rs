//! Internal to momex: renders results as text, Markdown, LaTeX, HTML, JSON and SVG.
