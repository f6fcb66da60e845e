// Sphinx cuts a search snippet from a page's source, where formulas are still TeX.
// This script gives it the visible text instead.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return; // only the search page has it

  const EXCLUDED = ".pswarm-player, .eqno, .bd-header-article, .onlyprint, .bd-toc, footer";

  /** A simple formula as plain text, such as "c1 = 7", and any other as an ellipsis. */
  function texToText(tex) {
    const text = tex
      .trim()
      .replace(/^\\[([]|\\[)\]]$/g, "") // the delimiters
      .replace(/\\(?:mathit|mathrm|text)\{([\w ]+)\}/g, "$1")
      .replace(/_(\w)/g, "$1")
      .replaceAll("{,}", ",");
    const isStillTex = /[\\{}^_]/.test(text);
    return isStillTex ? "…" : text;
  }

  const htmlToText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    for (const part of page.querySelectorAll(EXCLUDED)) part.remove();
    for (const math of page.querySelectorAll(".math")) {
      math.textContent = texToText(math.textContent);
    }
    return htmlToText(page.body.innerHTML, anchor).replace(/\s+/g, " ");
  };
});
