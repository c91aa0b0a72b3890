# Bash completion for sphc. Commands, options and shipped names come from sphc itself.

# Whether the help, in $1, shows that the option $2 takes a value.
_sphc_takes_value() {
    [[ $2 == -* && $1 =~ $'\n  '"$2 "[A-Z] ]]
}

_sphc_words() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$word")
}

_sphc_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "$word")
}

_sphc_sources() {
    _sphc_words "$(for kind in "$@"; do "$program" list "$kind" 2>/dev/null; done)"
    _sphc_paths -f -X '!*.sph'
    _sphc_paths -d
}

_sphc_value() {
    case $1 in
    --format) if [[ $command == export ]]; then _sphc_words 'vtk csv ply obj stl'; else _sphc_words 'vtk csv hdf5'; fi ;;
    --precision) _sphc_words 'double single' ;;
    --match) _sphc_words 'id position row' ;;
    --dim) _sphc_words '1 2 3' ;;
    --particles) _sphc_words 'lattice packed' && _sphc_paths -f ;;
    --walls) _sphc_words 'marrone adami quadratic' && _sphc_paths -f -X '!*.sph' ;;
    --out) _sphc_paths -d ;;
    -o) _sphc_paths -f ;;
    esac
}

# Bash splits NAME=VALUE into three words.
_sphc_operands_before() {
    local k count=0
    for ((k = 2; k < COMP_CWORD; k++)); do
        if [[ ${COMP_WORDS[k]} == = ]] || _sphc_takes_value "$help" "${COMP_WORDS[k]}"; then
            [[ ${COMP_WORDS[k + 1]} == = ]] || ((k++))
        elif [[ ${COMP_WORDS[k]} != -* ]]; then
            ((count++))
        fi
    done
    echo "$count"
}

_sphc_operand() {
    case $1:$(_sphc_operands_before) in
    list:0) _sphc_words 'schemes cases' ;;
    report:* | export:0) _sphc_paths -d ;;
    compare:0) _sphc_sources schemes ;;
    compare:1) _sphc_sources cases && _sphc_paths -f ;;
    check:*) _sphc_sources schemes cases ;;
    list:* | verify:1 | export:*) ;;
    *:0) _sphc_sources schemes ;;
    *:1) _sphc_sources cases ;;
    esac
}

_sphc() {
    local program=${1/#\~/$HOME} word=$2 before=$3 command=${COMP_WORDS[1]} help
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        _sphc_words "$("$program" --help | sed -n 's/^  \([a-z]*\)  .*/\1/p') --help --version"
        return
    fi
    help=$("$program" help "$command" 2>/dev/null) || return
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    if _sphc_takes_value "$help" "$before"; then
        _sphc_value "$before"
    elif [[ $word == -* ]]; then
        _sphc_words "$(sed -n 's/^  \(-[-a-z]*\).*/\1/p' <<<"$help") --help"
    elif [[ $3 != = ]]; then
        _sphc_operand "$command"
    fi
}

complete -F _sphc sphc
