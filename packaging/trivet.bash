# shellcheck shell=bash
# Completion for trivet. Commands and options come from the program's own help.

_trivet() {
    local program=$1 current=$2 previous=$3 words=
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p')"
    elif [[ $current == -* ]]; then
        words="--help $("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')"
    elif [[ ${COMP_WORDS[1]} == example ]]; then
        words=$("$program" example | sed '1,2d; /^$/,$d; s/ .*//')
    elif [[ $previous == --* ]]; then
        # The choices that this command's help mentions for the option.
        words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            awk -v option="$previous" '/^ ? ?[^ ]/ { on = $1 == option } on' |
            grep -owE 'table|json|csv|markdown|latex|junit|mtx|dot|markov|mva|sim|auto|events|rare|fixed-step|replications|regenerative|likelihood|least-squares|density|cdf')
        [[ $previous =~ ^--(format|solvers?|method|intervals|criterion)$ ]] || words=
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _trivet trivet
