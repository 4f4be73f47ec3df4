#!/usr/bin/env python3
"""The HTML pages and the figures are laid out in headless Chromium, on a desktop and on a phone.

Formulas and plots take up room, nothing runs off the page, nothing is fetched, and names that look
like markup are shown as text.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

WIDTHS = [1280, 375]
QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

MARKUP = ["<script>", "<img src=x.png>", "</svg>&amp;"]
BUDGET = f"""output,source,up,down
{MARKUP[2]},nominal,1
{MARKUP[2]},{MARKUP[0]},+0.06,-0.09
{MARKUP[2]},{MARKUP[1]},+0.02,+0.01
other,nominal,2
other,{MARKUP[0]},-0.1,+0.2
"""

# Each gives what it finds wrong with the open document.
PLOTS = """() => [...document.querySelectorAll("svg.plot")].flatMap(plot => {
  const frame = plot.getBoundingClientRect(), name = plot.querySelector("title").textContent;
  const drawn = [...plot.querySelectorAll(".line, .shade, .positive")].some(path => path.getBBox().width > 50);
  const labels = [...plot.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
  const within = box => box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
  return [
    ...frame.width > 250 && frame.height > 150 && drawn ? [] : ["is not drawn"],
    ...labels.filter(([, box]) => !within(box)).map(([words]) => `cuts off "${words}"`),
    ...labels.flatMap(([words, box], place) =>
      labels.slice(0, place).filter(other => meet(box, other[1])).map(other => `has "${words}" on "${other[0]}"`)),
  ].map(fault => `the plot "${name}" ${fault}`);
})"""
FORMULAS = """() => {
  const box = element => element.getBoundingClientRect();
  const all = selector => [...document.querySelectorAll(selector)];
  const flat = fraction => box(fraction.children[0]).bottom > box(fraction.children[1]).top + 1;
  return [
    ...all("math").filter(math => box(math).width < 2 || box(math).height < 2),
    ...all("mfrac").filter(flat),
    ...all("merror"),
  ].map(element => `a formula is not laid out: ${element.textContent}`);
}"""
PAGE = """() => {
  const root = document.documentElement, all = selector => [...document.querySelectorAll(selector)];
  const cramped = wide => innerWidth > 1000 && wide.querySelector(":scope > math") && wide.scrollWidth > wide.clientWidth + 1;
  const broken = link => link.hash.length > 1 && !document.getElementById(decodeURIComponent(link.hash.slice(1)));
  return [
    ...root.scrollWidth > root.clientWidth ? ["the page scrolls sideways"] : [],
    ...all(".wide").filter(cramped).map(wide => `a formula is too wide: ${wide.textContent.slice(0, 80)}`),
    ...all("script, iframe, img:not([src^='data:'])").map(element => `it has the element ${element.localName}`),
    ...all("img").filter(image => !image.naturalWidth || image.width < 250).map(image => `"${image.alt}" is not drawn`),
    ...all("a[href^='#']").filter(broken).map(link => `the link ${link.hash} leads nowhere`),
  ];
}"""


def faults_of(
    browser: Browser, file: Path, width: int, least: dict[str, int], words: list[str]
) -> list[str]:
    """`least` says how many of each element there must be, and `words` what a reader must see."""
    if not file.exists():
        return ["it is missing"]
    faults: list[str] = []
    requests: list[str] = []
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.goto(file.resolve().as_uri())
    page.evaluate(
        "document.querySelectorAll('details').forEach(folded => folded.open = true)"
    )
    faults += [
        f"it fetches {url}" for url in requests[1:] if not url.startswith("data:")
    ]
    for part, count in least.items():
        if page.locator(part).count() < count:
            faults.append(f"it has fewer than {count} of {part}")
    for text in words:
        if text not in page.inner_text("body"):
            faults.append(f"it does not show {text}")
    for script in [PLOTS, FORMULAS, PAGE] if file.suffix == ".html" else [PLOTS]:
        faults += page.evaluate(script)
    page.close()
    return faults


def propagated(source: Path, folder: Path) -> Path:
    page = folder / f"{source.stem}.html"
    command: list[str | Path] = [
        os.environ["MOMEX"],
        "propagate",
        source,
        "--trials",
        "1e5",
        "--format",
        "html",
        "--out",
        page,
    ]
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return page


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("Chromium is not on the PATH.")
    figures = sorted(Path("reports/figures").glob("*.svg"))
    faults = [] if figures else ["reports/figures has no figure"]
    figures += sorted(Path("derivations/plots").glob("*.svg"))
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        (folder / "markup.csv").write_text(BUDGET)
        documents = [
            (
                propagated(folder / "markup.csv", folder),
                {"svg.plot": 3, ".bar": 3, ".warnings li": 1},
                MARKUP,
            ),
            (
                propagated(Path("examples/gauge-block.mx"), folder),
                {"svg.plot": 1},
                ["838 ± 36"],
            ),
            (
                propagated(Path("examples/spectrum.yaml"), folder),
                {"svg.plot": 4},
                ["published", "Correlations"],
            ),
            (Path("derivations/index.html"), {"math": 200, "mfrac": 50, "img": 1}, []),
            *[(figure, {"svg.plot": 1}, []) for figure in figures],
        ]
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        for file, least, words in documents:
            for width in WIDTHS if file.suffix == ".html" else WIDTHS[:1]:
                found = faults_of(browser, file, width, least, words)
                faults += [f"{file}, {width} pixels wide: {fault}" for fault in found]
        browser.close()
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(documents)} pages and figures are laid out, and fetch nothing.")


if __name__ == "__main__":
    main()
