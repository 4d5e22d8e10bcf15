# shellcheck shell=bash
# Bash completion for sicp2mqtt. Commands, flags and dialects are asked of the program, so they are never out of date.

_sicp2mqtt_commands() {
    "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p'
}

_sicp2mqtt_flags() {
    "$1" help "$2" | sed -n '/^Flags:/,/^$/s/^ \{2,6\}\(\(-[a-z]\), \)\{0,1\}\(--[a-z-]*\).*/\2 \3/p'
}

_sicp2mqtt_dialects() {
    "$1" dialects --json | grep -o '"name":[[:space:]]*"[^"]*"' | cut -d'"' -f4
}

# Prints the words that may follow PREVIOUS in COMMAND, for a word that starts as CURRENT.
_sicp2mqtt_words() {
    local program=$1 command=$2 previous=$3 current=$4
    case $previous in
    --dialect) _sicp2mqtt_dialects "$program" ;;
    --baud) echo 1200 2400 4800 9600 19200 38400 57600 115200 ;;
    --framing) echo header sized sized-no-group ;;
    *)
        case $command:$current in
        :-*) echo --help --version ;;
        :*) _sicp2mqtt_commands "$program" && echo help ;;
        help:*) _sicp2mqtt_commands "$program" ;;
        *:-*) _sicp2mqtt_flags "$program" "$command" ;;
        dialects:*) _sicp2mqtt_dialects "$program" ;;
        esac
        ;;
    esac
}

_sicp2mqtt() {
    local program=${1/#\~\//$HOME/} command=
    ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
    mapfile -t COMPREPLY < <(compgen -W "$(_sicp2mqtt_words "$program" "$command" "$3" "$2" 2>/dev/null)" -- "$2")
}

# Where no word fits, file names do: a configuration, a dialect file or a serial port.
complete -o default -F _sicp2mqtt sicp2mqtt
