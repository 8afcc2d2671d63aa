"""A drawing as a TikZ picture, with named nodes and styles, so that it can be edited."""

import unicodedata
from collections.abc import Iterator

from matchcore.report.figures.drawing import NODE_HEIGHT, STYLES, Drawing, Line, Pill, Point, Shape, Style, node_width

_SCALE = 0.8  # a name is then set in about 10 pt
_WIDEST = 460.0  # points: a line of text on A4 or letter paper with margins of an inch
_ANCHORS = {"start": "mid west", "middle": "mid", "end": "mid east"}

# All of these work in LaTeX's default font encoding. Braces after a character keep it from forming a ligature.
_COMMANDS = {letter: f"\\{letter}" for letter in "#$%&_{}"} | {letter: f"{{{letter}}}" for letter in ",=[]"}
_COMMANDS |= {letter: f"\\string{letter}{{}}" for letter in ":;!?"}  # which babel may have made active
_COMMANDS |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "|": r"\textbar{}"}
_COMMANDS |= {"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "`": r"\textasciigrave{}"}
_COMMANDS |= {"'": "'{}", "-": "-{}", "–": "--{}", "—": "---{}", "’": "'{}", "…": r"\dots{}", "≈": r"$\approx$"}
_COMMANDS |= {"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ø": r"\o{}", "Ø": r"\O{}", "œ": r"\oe{}", "Œ": r"\OE{}"}
_COMMANDS |= {"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "€": r"\texteuro{}", "£": r"\pounds{}", "\xa0": "~"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)

_PREFACE = r"""% Made by matchcore. Load \usepackage{tikz}, and \input this file.
\begingroup
% A letter that pdfLaTeX lacks is shown by its code point. XeLaTeX and LuaLaTeX set it, if the font has it.
\def\letter#1{\ifdefined\Umathchar\char"#1\relax\else{\tiny[U+#1]}\fi}"""


def escaped(words: str) -> str:
    r"""LaTeX that prints these very characters.

    >>> print(escaped("A & B_{1} à 5%"))
    A \& B\_\{1\} \`{a} 5\%
    """
    return "".join(map(_letter, unicodedata.normalize("NFC", words)))


def _letter(letter: str) -> str:
    if letter in _COMMANDS or " " <= letter <= "~":
        return _COMMANDS.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"\\letter{{{ord(letter):04X}}}"


def tikz(drawing: Drawing) -> str:
    used = {shape.style for shape in drawing.flattened()}
    scale = min(_SCALE, _WIDEST / drawing.width)
    return "\n".join(
        [
            _PREFACE,
            f"\\begin{{tikzpicture}}[x=1pt, y=-1pt, scale={scale:.3f}, transform shape, line join=round,",
            *(f"  {name}/.style={{{_options(style, scale)}}}," for name, style in STYLES.items() if name in used),
            f"  pill/.style={{rounded corners={NODE_HEIGHT / 2 * scale:.2f}pt, minimum height={NODE_HEIGHT:g}pt}},",
            "  every node/.style={inner sep=1.5pt}, label distance=1pt]",
            *_network(drawing),
            *map(_shape, drawing.shapes),
            "\\end{tikzpicture}%\n\\endgroup\n",
        ]
    )


def _options(style: Style, scale: float) -> str:
    options = [f"draw={_colour(style.stroke)}, line width={style.width * scale:.2f}pt"] if style.stroke else []
    options += ["dashed"] * style.dashed + ([f"fill={_colour(style.fill)}"] if style.fill else [])
    font = f"\\fontsize{{{style.size:.0f}}}{{{style.size:.0f}}}\\selectfont" + "\\bfseries" * style.bold
    return ", ".join([*options, f"text={_colour(style.ink)}", f"font={font}"])


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _point(at: Point) -> str:
    return f"({at[0]:.1f},{at[1]:.1f})"


def _network(drawing: Drawing) -> Iterator[str]:
    for number, node in enumerate(drawing.nodes):
        yield f"  \\coordinate (p{number}) at {_point(node.at)};"
    for link in drawing.links:
        yield from (f"  \\path[{style}] (p{link.one}) -- (p{link.other});" for style in link.styles)
    for link in drawing.links:
        if link.label:
            weight = f"node[{link.label_style}, pos={link.along:g}] {{{escaped(link.label)}}}"
            yield f"  \\path (p{link.one}) -- {weight} (p{link.other});"
    for number, node in enumerate(drawing.nodes):
        sides = (("capacity", "above", node.above), ("payoff", "below", node.below))
        labels = "".join(f", label={{[{style}]{side}:{{{escaped(words)}}}}}" for style, side, words in sides if words)
        options = f"{node.style}, pill, minimum width={node_width(node.name):.0f}pt{labels}"
        yield f"  \\node[{options}] at (p{number}) {{{escaped(node.name)}}};"


def _shape(shape: Shape) -> str:
    if isinstance(shape, Line):
        closed = " -- cycle" if STYLES[shape.style].fill else ""
        return f"  \\path[{shape.style}] {' -- '.join(map(_point, shape.points))}{closed};"
    if isinstance(shape, Pill):
        radii = f"x radius={shape.width / 2:g}pt, y radius={shape.height / 2:g}pt"
        return f"  \\path[{shape.style}] {_point(shape.at)} ellipse[{radii}];"
    return f"  \\node[{shape.style}, anchor={_ANCHORS[shape.align]}] at {_point(shape.at)} {{{escaped(shape.words)}}};"
