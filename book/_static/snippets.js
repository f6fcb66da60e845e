// Sphinx cuts a search snippet from a page's source, where formulas are still TeX.
// This hands it the page as a reader sees it.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return; // only the search page has it

  const UNREAD = ".pswarm-player, .eqno, .bd-header-article, .onlyprint, .bd-toc, footer";

  /** A simple formula as plain text, such as "c1 = 7", and any other as an ellipsis. */
  function plain(tex) {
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
    for (const part of page.querySelectorAll(UNREAD)) part.remove();
    for (const math of page.querySelectorAll(".math")) {
      math.textContent = plain(math.textContent);
    }
    return htmlToText(page.body.innerHTML, anchor).replace(/\s+/g, " ");
  };
});
