# Writes the tables of scripts/reproduce-paper, from the paper's errors and then the runs' own files.
# A run's folder is named CASE_CORRECTION_..., and a key is (case, correction, degree, level).

function field(name) { return name in column ? $(column[name]) : "" }

function number(value, text) {
    text = sprintf("%.2e", value)
    sub(/e-0/, "e-", text)
    return text
}

# An error with its rate from the level before.
function entry(errors, series, level, error) {
    error = errors[series, level]
    if (!((series, level - 1) in errors)) return number(error)
    return sprintf("%s (%.2f)", number(error), log(errors[series, level - 1] / error) / log(2))
}

function remember(list, item) {
    if (!((list, item) in seen)) items[list, ++count[list]] = item
    seen[list, item]
}

# Our row for one degree, and the paper's under it.
function error_rows(name, correction, degree, series, level, key, mine, theirs, ratio) {
    series = name SUBSEP correction SUBSEP degree
    if (!((series, 0) in ours) && !((series, 0) in paper)) return
    for (level = 0; level <= finest[name]; level++) {
        key = series SUBSEP level
        mine = mine (key in ours ? entry(ours, series, level) : "not run") " | "
        theirs = theirs (key in paper ? "*" entry(paper, series, level) "*" : "") " | "
        if (worst[key] > ratio) ratio = worst[key]
    }
    printf "| `%s` | %d | %s%s |\n", correction, degree, mine, ratio ? sprintf("%.2f", ratio) : ""
    if ((series, 0) in paper) printf "| *paper* | | %s|\n", theirs
}

function error_table(name, level, i, degree) {
    printf "\n### %s\n\n| Correction | P | ", name
    for (level = 0; level <= finest[name]; level++) printf "Level %d | ", level
    print "Ratio |\n" rule(finest[name] + 4)
    for (i = 1; i <= count[name]; i++) {
        for (degree = 1; degree <= 4; degree++) error_rows(name, items[name, i], degree)
    }
}

function note_level(name, correction, level) {
    remember("cases", name)
    remember(name, correction)
    if (level > finest[name]) finest[name] = level
}

# The quickest of the swirl's runs that reaches an error.
function quickest(correction, target, key, part, best, text) {
    text = "not reached"
    for (key in ours) {
        split(key, part, SUBSEP)
        if (part[1] != "swirl" || part[2] != correction || ours[key] > target) continue
        if (best && seconds[key] >= best) continue
        best = seconds[key]
        text = sprintf("%.3f s (P%d, level %d)", best, part[3], part[4])
    }
    return text
}

function rule(columns, text) {
    while (columns--) text = text "| --- "
    return text "|"
}

BEGIN { variables = split("density momentum_x momentum_y momentum_z energy", variable, " ") }

FNR == 1 {
    split(path[split(FILENAME, path, "/") - 1], run, "_")
    split("", column)
    for (i = 1; i <= NF; i++) column[$i] = i
    next
}

NR == FNR {
    key = $1 SUBSEP $2 SUBSEP $3 SUBSEP $4
    paper[key] = field("density")
    for (v = 1; v <= variables; v++) listed[key, v] = field(variable[v])
    note_level($1, $2, $4)
    next
}

FILENAME ~ /convergence.csv$/ {
    key = run[1] SUBSEP run[2] SUBSEP field("degree") SUBSEP field("level")
    ours[key] = field("l2_density")
    seconds[key] = field("solve_s")
    for (v = 1; v <= variables; v++) {
        if (listed[key, v] != "" && field("l2_" variable[v]) / listed[key, v] > worst[key])
            worst[key] = field("l2_" variable[v]) / listed[key, v]
    }
    note_level(run[1], run[2], field("level"))
}

FILENAME ~ /probes.csv$/ && field("nose.pressure") > peak[run[2], run[3]] {
    peak[run[2], run[3]] = field("nose.pressure")
}

FILENAME ~ /summary.json$/ && split($1, pair, /[":]+/) == 3 {
    summary[run[1], run[2], run[3], pair[2]] = pair[3] + 0
}

END {
    print "## Errors"
    for (i = 1; i <= count["cases"]; i++) error_table(items["cases", i])

    print "\n## Time to a density error, on the swirl\n\n| Error | `none` | `normal` | `curved` | `shifted` |\n" rule(5)
    for (power = 3; power <= 9; power += 2) {
        printf "| 1e-%d | %s | %s | %s | %s |\n", power, quickest("none", 10 ^ -power), quickest("normal", 10 ^ -power),
            quickest("curved", 10 ^ -power), quickest("shifted", 10 ^ -power)
    }

    split("none shifted", corrections, " ")
    print "\n## Cylinder\n\n| Correction | Cl | Cd | Entropy error |\n" rule(4)
    for (i = 1; i <= 2; i++) {
        key = "cylinder" SUBSEP corrections[i] SUBSEP ""
        printf "| `%s` | %s | %s | %s |\n", corrections[i], number(summary[key, "cl"]), number(summary[key, "cd"]),
            number(summary[key, "entropy_error"])
    }

    print "\n## Shock and cylinder\n\n| Correction | P | Peak pressure at the nose | Steps | Seconds |\n" rule(5)
    for (i = 1; i <= 2; i++) {
        for (degree = 1; degree <= 3; degree++) {
            key = corrections[i] SUBSEP degree
            printf "| `%s` | %d | %.3f | %d | %.1f |\n", corrections[i], degree, peak[key], summary["shock", key, "steps"],
                summary["shock", key, "solve_s"]
        }
    }
}
