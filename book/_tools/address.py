"""The address that a notebook fetches the book from. `make address` writes it into them all."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

_HOSTED = re.compile(
    r"(?:\w+://)?(?:[^/]*@)?(github\.com|gitlab\.com)(?::\d+)?[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?"
)
_LINE = re.compile(r'^ADDRESS = ".*?"(?=  # of the book)')  # in the set-up cell


def _git(folder: Path, *words: str) -> str:
    """What git prints, or nothing if it fails."""
    env = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    try:
        done = subprocess.run(
            ["git", *words], cwd=folder, env=env, capture_output=True, text=True, timeout=120
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return done.stdout.strip()


def hosted(remote: str) -> str | None:
    """The public address of a remote on GitHub or GitLab, with no user name or password."""
    found = _HOSTED.fullmatch(remote)
    return f"https://{found[1]}/{found[2]}" if found else None


def repository(root: Path) -> tuple[str, str] | None:
    """The address and branch of the repository at `root`, if it is on GitHub or GitLab."""
    if name := os.environ.get("GITHUB_REPOSITORY"):
        remote = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
        branch = os.environ.get("GITHUB_REF_NAME")
    elif (root / ".git").exists():  # and not a copy that lies inside some other repository
        remote = _git(root, "config", "remote.origin.url")
        branch = _git(root, "branch", "--show-current")
    else:
        return None
    address = hosted(remote)
    return (address, branch or "HEAD") if address else None


def cleaned(given: str) -> str:
    """An address that anyone can clone, with nothing secret in it. No error repeats it."""
    public = re.split("[?#]", given)[0]  # a token may follow either sign
    if address := hosted(public):
        return address
    if os.path.isdir(os.path.expanduser(given)):
        return Path(given).expanduser().resolve().as_uri()
    parts = urlsplit(public)
    host = parts.netloc.rpartition("@")[2]
    is_url = parts.scheme == "file" or (parts.scheme in ("https", "http", "git") and host)
    path = parts.path.replace(" ", "%20")
    has_stray_secret = "@" in given.partition(parts.netloc or "://")[2] and parts.netloc
    if not is_url or has_stray_secret or not re.fullmatch(r"[\w.:/%~+\[\]-]+", host + path):
        raise ValueError("ADDRESS must be a git URL that anyone can clone, such as https://...")
    return f"{parts.scheme}://{host}{path}"


def chosen(root: Path) -> tuple[str, str] | None:
    """The address and branch to give out: that of `make ADDRESS=...`, or the repository's."""
    own = repository(root)
    if not (given := os.environ.get("PSWARM_ADDRESS", "").strip()):
        return own
    address = cleaned(given)
    return own if own and own[0] == address else (address, "HEAD")


def write_into(folder: Path, address: str) -> int:
    """Put the address in the set-up cell of each notebook under `folder`. Returns how many."""
    count = 0
    for path in sorted(folder.rglob("*.ipynb")):
        if any(part[0] in "._" for part in path.relative_to(folder).parts):
            continue
        notebook = json.loads(path.read_bytes())
        lines = notebook["cells"][0]["source"] if notebook["cells"] else []
        for i, line in enumerate(lines):
            if _LINE.match(line):
                lines[i] = _LINE.sub(f'ADDRESS = "{address}"', line)
                text = json.dumps(notebook, indent=1, ensure_ascii=False)
                path.write_text(text + "\n", "utf-8", newline="\n")
                count += 1
    return count


def committed_with_address(root: Path, address: str) -> tuple[list[str], str]:
    """The notebooks that have an address as they are committed at `address`, and the branch."""
    search = "grep", "--name-only", r'ADDRESS = \\"[a-z]', "HEAD", "--", "*.ipynb"
    own = repository(root)
    if own and own[0] == address:
        listing, branch = _git(root, *search), own[1]
    else:
        with tempfile.TemporaryDirectory() as folder:
            clone = Path(folder)
            _git(clone, "clone", "--bare", "--depth=1", "--", address, ".")
            listing = _git(clone, "--git-dir=.", *search)
            branch = _git(clone, "--git-dir=.", "branch", "--show-current")
    return [line.removeprefix("HEAD:") for line in listing.splitlines()], branch or "HEAD"


def main() -> None:
    root = Path(__file__).resolve().parents[2]
    try:
        found = chosen(root)
    except ValueError as error:
        sys.exit(str(error))
    if not found:
        sys.exit("No remote on GitHub or GitLab was found. Name one: make address ADDRESS=URL")
    count = sum(write_into(root / folder, found[0]) for folder in ("book", "course"))
    print(f"{count} notebooks now fetch the book from {found[0]}. Commit and push them.")


if __name__ == "__main__":
    main()
