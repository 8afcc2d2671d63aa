"""A drawing as SVG, which serves both as a file and inside a page. It needs no style sheet and no library."""

from html import escape

from matchcore.report.figures.drawing import STYLES, Drawing, Line, Pill, Shape, Style


def svg(drawing: Drawing, *on_top: str) -> str:
    """`on_top` is further markup, drawn last."""
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
            f'role="img" aria-label="{escape(drawing.description)}" stroke-linejoin="round" '
            "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">",
            f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
            *map(_element, drawing.flattened()),
            *on_top,
            "</svg>\n",
        ]
    )


def _element(shape: Shape) -> str:
    style = STYLES[shape.style]
    if isinstance(shape, Line):
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
        return f'<{"polygon" if style.fill else "polyline"} points="{points}" {_paint(style)}/>'
    x, y = shape.at
    if isinstance(shape, Pill):
        corner = f'x="{x - shape.width / 2:.1f}" y="{y - shape.height / 2:.1f}"'
        size = f'width="{shape.width:.1f}" height="{shape.height:.1f}" rx="{shape.height / 2:.1f}"'
        return f"<rect {corner} {size} {_paint(style)}/>"
    font = f'font-size="{style.size:g}" fill="{style.ink}"' + ' font-weight="bold"' * style.bold
    baseline = y + 0.35 * style.size  # not every viewer knows dominant-baseline
    return f'<text x="{x:.1f}" y="{baseline:.1f}" text-anchor="{shape.align}" {font}>{escape(shape.words)}</text>'


def _paint(style: Style) -> str:
    stroke = f' stroke="{style.stroke}" stroke-width="{style.width:g}"' if style.stroke else ""
    return f'fill="{style.fill or "none"}"{stroke}' + ' stroke-dasharray="5 3"' * style.dashed
