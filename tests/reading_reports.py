"""A report as its readers get it: in Chromium, and as PDF."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pypdf

# What a reader should never see: a reference, a value or a mark that was left as written.
LEFT_OVER = re.compile(r"@(fig|tbl|eq|sec)-(?!none)|\{python\} (?!never)|\bnan\b|\*\*|:::")


def visit_all(browser, out, width=1280, harmless="(?!)"):
    """Each page's text, once its links, images, width, console and requests have been checked."""
    tab, faults, texts = browser.new_page(viewport={"width": width, "height": 900}), [], {}
    tab.on("console", lambda message: faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("request", lambda one: one.url.startswith(("file:", "data:")) or faults.append(one.url))
    for path in sorted(out.glob("*.html")):
        tab.goto(path.as_uri())
        assert tab.evaluate("[...document.images].every(one => one.naturalWidth && one.alt)"), path
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, path
        for link in map(urlsplit, set(tab.evaluate("[...document.links].map(link => link.href)"))):
            if link.scheme in ("http", "https"):
                continue
            target = Path(url2pathname(link.path))
            assert link.scheme == "file" and target.is_file(), (path, link)
            if link.fragment.startswith(("fig-", "tbl-", "eq-", "sec-", "ref-")):
                assert f'id="{unquote(link.fragment)}"'.encode() in target.read_bytes(), link
        texts[path.stem] = _as_read(tab.inner_text("main"))
        spoken = texts[path.stem] + tab.evaluate("[...document.images].map(one => one.alt).join()")
        assert not LEFT_OVER.search(spoken), path
    tab.close()
    assert not [fault for fault in faults if not re.search(harmless, fault)]
    return texts


def pdf_pages(out):
    return [_as_read(page.extract_text()) for page in pypdf.PdfReader(out / "report.pdf").pages]


def _as_read(text):
    return text.replace("\u2060", "").replace("\xa0", " ")
