# Prepares the interpreter that runs a user's script. Each name in ::seismorisk::python is a
# Python function, and ::seismorisk::tcl keeps Tcl's own version of each command that is replaced.

namespace eval ::seismorisk::tcl {}
namespace eval ::seismorisk::python {}
set ::seismorisk::printed ""

foreach name {source open file cd puts} {
    rename $name ::seismorisk::tcl::$name
}

# The file, line and text of each command that is running, outermost first. A command in the body
# of a `section` or a `pattern` has no file, and its line counts from the start of the body.
proc ::seismorisk::stack {} {
    set places {}
    for {set level 1} {$level < [info frame]} {incr level} {
        set frame [info frame $level]
        if {[dict exists $frame file]} {
            lappend places [dict get $frame file] [dict get $frame line] ""
        } elseif {[dict exists $frame proc] && [dict get $frame proc] eq "::seismorisk::with_body"} {
            lappend places "" [dict get $frame line] [dict get $frame cmd]
        }
    }
    return $places
}

# Python starts a `section` or a `pattern`, and says which argument is its body.
proc ::seismorisk::with_body {name args} {
    set place [python::$name {*}$args]
    if {$place ne ""} {
        uplevel 1 [lindex $args $place]
        python::end_$name
    }
}
interp alias {} section {} ::seismorisk::with_body section
interp alias {} pattern {} ::seismorisk::with_body pattern
interp alias {} pset {} set

proc source args {
    set copy [::seismorisk::python::source [lindex $args end]]
    uplevel 1 [list ::seismorisk::tcl::source -encoding utf-8 $copy]
}

proc open {name {access r} args} {
    ::seismorisk::tcl::open [::seismorisk::python::open $name $access] $access {*}$args
}

proc cd {{name ~}} {
    ::seismorisk::tcl::cd [::seismorisk::python::cd $name]
}

proc file {action args} {
    set actions [dict keys [namespace ensemble configure ::seismorisk::tcl::file -map]]
    set action [::tcl::prefix match -message subcommand $actions $action]
    switch -- $action {
        mkdir - delete - copy - rename - exists {
            return [::seismorisk::python::file_$action {*}$args]
        }
        atime - attributes - executable - isdirectory - isfile - link - lstat - mtime - owned -
        readable - size - stat - type - writable {
            set args [::seismorisk::python::file_query $action {*}$args]
        }
    }
    uplevel 1 [list ::seismorisk::tcl::file $action {*}$args]
}

proc puts args {
    set words [lrange $args [expr {[lindex $args 0] eq "-nonewline"}] end]
    if {[llength $words] > 1 && [lindex $words 0] ni {stdout stderr}} {
        ::seismorisk::tcl::puts {*}$args
    } elseif {[string trim [lindex $words end]] ne ""} {
        set ::seismorisk::printed [lindex $words end]
    }
    return
}
proc ::tcl::chan::puts args {::puts {*}$args}

proc ::seismorisk::before_reading {command operation} {
    if {"stdin" in [lrange $command 1 2]} {python::input}
}
foreach name {gets read ::tcl::chan::gets ::tcl::chan::read} {
    trace add execution $name enter ::seismorisk::before_reading
}

# An error gives its line within a procedure, so we must know where each procedure starts.
proc ::seismorisk::before_proc {command operation} {
    python::procedure [lindex $command 1]
}

# Reports the first value of a global variable, and then costs nothing.
proc ::seismorisk::watch {names} {
    foreach name $names {
        trace add variable ::$name write [list ::seismorisk::first_set $name]
    }
}
proc ::seismorisk::first_set {name - element -} {
    trace remove variable ::$name write [list ::seismorisk::first_set $name]
    if {![array exists ::$name]} {python::first_set $name [set ::$name]}
}

# Lets Python replace the values of a global variable that the caller gave.
proc ::seismorisk::control {name} {
    # Tcl does not know the place of a command that it has compiled, but it cannot compile an alias.
    foreach command {set incr append lappend lset} {
        if {[interp alias {} ::$command] ne ""} break
        rename ::$command ::seismorisk::tcl::$command
        interp alias {} ::$command {} ::seismorisk::tcl::$command
    }
    trace add variable ::$name {read write unset} [list ::seismorisk::used $name]
}
proc ::seismorisk::used {name - element operation} {
    if {$operation eq "unset"} {
        control $name
    } elseif {![array exists ::$name]} {
        set present {}
        if {[info exists ::$name]} {lappend present [set ::$name]}
        set command [dict get [info frame -2] cmd]
        foreach value [python::variable_$operation $name $command {*}$present] {set ::$name $value}
    }
}

# The same script must give the same model, or a study could not resume.
expr {srand(1)}
rename ::tcl::mathfunc::rand ::seismorisk::tcl::rand
proc ::tcl::mathfunc::rand {} {
    ::seismorisk::python::random
    interp alias {} ::tcl::mathfunc::rand {} ::seismorisk::tcl::rand
    ::seismorisk::tcl::rand
}

# OpenSees for Windows comes with Tcllib, and Python's Tcl does not. Steel frame scripts use this
# one procedure of it to scatter the properties of their hinges.
proc ::seismorisk::find_package {search name args} {
    uplevel #0 [list {*}$search $name {*}$args]
    if {$name ne "math::statistics" || [package versions $name] ne ""} return
    namespace eval ::math::statistics {}
    proc ::math::statistics::random-normal {mean deviation count} {
        lmap unused [lrepeat $count 0] {
            expr {$mean + $deviation * sqrt(-2 * log(rand())) * cos(2 * acos(-1) * rand())}
        }
    }
    package provide $name 1.0
}
package unknown [list ::seismorisk::find_package [package unknown]]

unset name
trace add execution proc enter ::seismorisk::before_proc
