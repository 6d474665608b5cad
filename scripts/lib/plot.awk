# Draws percentages against ranks as an SVG, with nothing but awk. Input: lines of SERIES,RANKS,PERCENT.
# Variables: title; and notes, lines for below the plot with | between them.

function x_of(ranks) {
    return LEFT + 25 + (RIGHT - LEFT - 50) * (most > least ? log(ranks / least) / log(most / least) : 0.5)
}

function y_of(percent) { return BOTTOM - (BOTTOM - TOP) * percent / ceiling }

function text(x, y, words, style) {
    printf "<text x='%.1f' y='%.1f' %s>%s</text>\n", x, y, style, words
}

function line(x1, y1, x2, y2, colour) {
    printf "<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' stroke='%s'/>\n", x1, y1, x2, y2, colour
}

function axes(    percent, ranks) {
    for (ranks in ticks) {
        line(x_of(ranks), TOP, x_of(ranks), BOTTOM, "#ddd")
        text(x_of(ranks), BOTTOM + 18, ranks, "text-anchor='middle'")
    }
    for (percent = 0; percent <= ceiling; percent += ceiling > 200 ? 100 : 20) {
        line(LEFT, y_of(percent), RIGHT, y_of(percent), percent == 0 || percent == 100 ? "#555" : "#ddd")
        text(LEFT - 8, y_of(percent) + 4, percent "%", "text-anchor='end'")
    }
    text((LEFT + RIGHT) / 2, BOTTOM + 38, "ranks", "text-anchor='middle'")
    text(-(TOP + BOTTOM) / 2, 20, "parallel efficiency", "text-anchor='middle' transform='rotate(-90)'")
}

function curve(s,    i, x, y, path) {
    for (i = 1; i <= points[s]; i++) {
        x = x_of(ranks_at[s, i])
        y = y_of(percent_at[s, i])
        path = path sprintf(" %.1f,%.1f", x, y)
        printf "<circle cx='%.1f' cy='%.1f' r='4' fill='%s'/>\n", x, y, COLOURS[s]
    }
    printf "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>\n", path, COLOURS[s]
    text(LEFT + 215 * (s - 1), TOP - 14, names[s], "fill='" COLOURS[s] "' font-weight='bold'")
}

BEGIN {
    FS = ","
    LEFT = 75; RIGHT = 720; TOP = 70; BOTTOM = 380
    split("#0072b2 #d55e00 #009e73", COLOURS, " ")
    ceiling = 100
}

{
    if (!($1 in numbers)) names[numbers[$1] = ++series] = $1
    s = numbers[$1]
    ranks_at[s, ++points[s]] = $2
    percent_at[s, points[s]] = $3
    ticks[$2] = 1
    if (NR == 1 || $2 < least) least = $2 + 0
    if ($2 > most) most = $2 + 0
    while ($3 > ceiling) ceiling += 20
}

END {
    count = split(notes, lines, "|")
    printf "<svg xmlns='http://www.w3.org/2000/svg' width='750' height='%d'", BOTTOM + 62 + 18 * count
    print " font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>"
    text(LEFT, 28, title, "font-size='17' font-weight='bold'")
    axes()
    for (s = 1; s <= series; s++) curve(s)
    for (i = 1; i <= count; i++) text(LEFT, BOTTOM + 48 + 18 * i, lines[i], "fill='#555' font-size='12'")
    print "</svg>"
}
