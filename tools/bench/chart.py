"""Draws frame rates as an SVG bar chart. It has its own background, so that it reads on light and dark pages."""

from html import escape

from race import Entry, Race
from results import number, triangle_count

WIDTH, MARGIN, HEADER = 860, 24, 84
NAMES_RIGHT, BARS_LEFT, LONGEST_BAR = 372, 382, 265
ROW, BAR, GROUP_GAP = 20, 14, 18

STYLE = """\
text { font: 13px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
.card { fill: #ffffff; stroke: #d0d7de } .rule { stroke: #d0d7de } .quiet { fill: #59636e }
.title { font-size: 18px } .title, .strong { font-weight: 600 } .right { text-anchor: end }
.Tessera { fill: #1f77d0 } .Embree { fill: #e0922f } .llvmpipe { fill: #8c959f }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .quiet { fill: #9ea7b3 } .card { fill: #0d1117 } .card, .rule { stroke: #3d444d }
  .Tessera { fill: #4ea1f5 }
}"""


def label(x: float, y: float, classes: str, words: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" class="{classes}">{escape(words)}</text>'


def bar(race: Race, entry: Entry, top: int) -> list[str]:
    frame_ms, ours_ms = entry.figure("frame_ms"), race.tessera.figure("frame_ms")
    fastest_ms = min(each.figure("frame_ms") for each in [race.tessera, *race.peers])
    length, baseline = max(1, LONGEST_BAR * fastest_ms / frame_ms), top + BAR - 2
    is_ours = entry is race.tessera
    classes = "strong" if is_ours else "quiet"
    comparison = "" if is_ours else f" ({number(frame_ms / ours_ms)}× the time)"
    return [
        label(NAMES_RIGHT, baseline, f"{classes} right", entry.name),
        f'<rect x="{BARS_LEFT}" y="{top}" width="{length:.1f}" height="{BAR}" rx="2" class="{entry.family}"/>',
        label(BARS_LEFT + length + 8, baseline, classes, f"{number(1000 / frame_ms)} fps{comparison}"),
    ]


def group(race: Race, top: int) -> list[str]:
    details = f"{triangle_count(race.triangles)} triangles, {race.case.width}×{race.case.height}"
    rule_y = top - (GROUP_GAP + ROW - BAR) // 2
    shapes = [
        f'<line x1="{MARGIN}" x2="{WIDTH - MARGIN}" y1="{rule_y}" y2="{rule_y}" class="rule"/>',
        label(MARGIN, top + BAR - 2, "strong", race.case.title),
        label(MARGIN, top + BAR - 2 + ROW, "quiet", details),
    ]
    peers = sorted(race.peers, key=lambda peer: (peer.family, not peer.from_prefix))
    for row, entry in enumerate([race.tessera, *peers]):
        shapes += bar(race, entry, top + row * ROW)
    return shapes


def svg(races: list[Race], conditions: str) -> str:
    group_height = (1 + len(races[0].peers)) * ROW + GROUP_GAP
    height = HEADER + len(races) * group_height
    title = "Frames per second: longer is better, and each scene has its own scale"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">',
        f"<title>{title}</title>",
        f"<style>\n{STYLE}\n</style>",
        f'<rect x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1}" rx="8" class="card"/>',
        label(MARGIN, 34, "title", title),
        label(MARGIN, 56, "quiet", conditions),
    ]
    for index, race in enumerate(races):
        lines += group(race, HEADER + index * group_height)
    return "\n".join([*lines, "</svg>\n"])
