# Writes the tables of scripts/reproduce-paper, from the paper's errors and then the runs' own files.
# A run's folder is named CASE_CORRECTION_..., and a key is (case, correction, degree, level).

function field(name) { return name in column ? $(column[name]) : "" }

function number(value, text) {
    text = sprintf("%.2e", value)
    sub(/e-0/, "e-", text)
    return text
}

function rate(errors, key, coarser) {
    return coarser in errors ? sprintf("%.2f", log(errors[coarser] / errors[key]) / log(2)) : ""
}

function remember(list, item) {
    if (!((list, item) in seen)) items[list, ++count[list]] = item
    seen[list, item]
}

function error_table(name, correction, degree, level, key, coarser) {
    printf "\n### %s, `%s`\n\n", name, correction
    print "| P | Level | Density error | Rate | Paper | Rate | Worst ratio |\n" rule(7)
    for (degree = 1; degree <= 4; degree++) {
        for (level = 0; level <= 3; level++) {
            key = name SUBSEP correction SUBSEP degree SUBSEP level
            coarser = name SUBSEP correction SUBSEP degree SUBSEP (level - 1)
            if (!(key in ours) && !(key in paper)) continue
            printf "| %d | %d | %s | ", degree, level, key in ours ? number(ours[key]) " | " rate(ours, key, coarser) : "not run | "
            printf "%s | ", key in paper ? number(paper[key]) " | " rate(paper, key, coarser) : " | "
            printf "%s |\n", key in ours && key in paper ? sprintf("%.2f", worst[key]) : ""
        }
    }
}

# The quickest of the swirl's runs that reaches an error.
function quickest(correction, target, key, part, best, text) {
    text = "not reached"
    for (key in ours) {
        split(key, part, SUBSEP)
        if (part[1] != "swirl" || part[2] != correction || ours[key] > target || (best && seconds[key] >= best)) continue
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
    remember("studies", $1 SUBSEP $2)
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
    remember("studies", run[1] SUBSEP run[2])
}

FILENAME ~ /probes.csv$/ && field("nose.pressure") > peak[run[2], run[3]] { peak[run[2], run[3]] = field("nose.pressure") }

FILENAME ~ /summary.json$/ && split($1, pair, /[":]+/) == 3 { summary[run[1], run[2], run[3], pair[2]] = pair[3] + 0 }

END {
    print "## Errors"
    for (i = 1; i <= count["studies"]; i++) {
        split(items["studies", i], study, SUBSEP)
        error_table(study[1], study[2])
    }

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
