# Turns `tessera --help`, followed by each command's help, into a man page. An option is listed once, with the commands
# that take it.

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    return "\\&" text
}

function add_option(line) {
    if (!(heading in option_count))
        topics[++topic_count] = heading
    if (line in users) {
        users[line] = users[line] ", " command
    } else {
        options[heading, ++option_count[heading]] = line
        users[line] = command
    }
}

# A line is the option's names, perhaps its value, which starts with a capital, and then its meaning.
function print_option(line,    names, meaning) {
    match(line, /^(-[a-z], )?--[a-z0-9-]+( [A-Z][^ ]*)?/)
    names = substr(line, 1, RLENGTH)
    meaning = substr(line, RLENGTH + 1)
    sub(/^ +/, "", meaning)
    printf ".TP\n\\fB%s\\fR\n%s\n.br\nFor %s.\n", escaped(names), escaped(meaning), users[line]
}

NR == 1 { summary = $0; next }
/^$/ { heading = ""; next }
/^Usage: tessera [a-z]/ {
    command = $3
    usage = "\\fBtessera " command "\\fR" escaped(substr($0, length("Usage: tessera " command) + 1))
    synopsis = synopsis usage "\n.br\n"
    commands = commands ".TP\n" usage "\n"
    next
}
/^(A FILE holds|Formats:) / { if (command == "") files = files " " $0; next }
/^Exit status: / { exit_status = substr($0, length("Exit status: ") + 1); next }
command == "" { next }
/^[A-Z][A-Za-z ]*:$/ { heading = substr($0, 1, length($0) - 1); next }
heading == "" { commands = commands escaped($0) "\n"; next }
heading == "Examples" { examples = examples escaped(substr($0, 3)) "\n"; next }
{ add_option(substr($0, 3)) }

END {
    printf ".TH TESSERA 1 \"\" \"%s\" \"User Commands\"\n.nh\n.ad l\n", version
    print ".SH NAME\ntessera \\- draw large meshes in parallel"
    printf ".SH SYNOPSIS\n%s\\fBtessera\\fR [COMMAND] \\-\\-help\n.br\n\\fBtessera\\fR \\-\\-version\n", synopsis
    printf ".SH DESCRIPTION\n%s\n.SH COMMANDS\n%s.SH OPTIONS\n", escaped(summary files), commands
    for (topic = 1; topic <= topic_count; topic++) {
        print ".SS " topics[topic]
        for (option = 1; option <= option_count[topics[topic]]; option++)
            print_option(options[topics[topic], option])
    }
    printf ".SH EXIT STATUS\n%s\n.SH EXAMPLES\n.nf\n%s.fi\n", escaped(exit_status), examples
}
