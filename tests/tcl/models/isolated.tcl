# Three-story concrete frame on lead-rubber bearings. Units: kN, m, s.
# Node 10*level+line. Level 0 is the ground, and level 1 is the slab above the bearings.

wipe
model BasicBuilder -ndm 2 -ndf 3

set g 9.81
set span 6.0
set storyHeight 3.2
set bearingHeight 0.3
set numStories 3
set floorMass 60.0                 ;# tonnes
set Ec 2.8e7
set kInit 6000.0                   ;# of one bearing
set qd 45.0
set alpha 0.1
set xi 0.02

proc rectangle {b h} {
    global Ec
    return "[expr $b*$h] $Ec [expr 0.7*$b*pow($h,3)/12]"
}

geomTransf PDelta 1
geomTransf Linear 2
uniaxialMaterial Elastic 1 2.0e6
uniaxialMaterial Elastic 2 2.0e3

set frameElements {}
foreach line {1 2 3} share {0.25 0.5 0.25} {
    set x [expr ($line-1)*$span]
    node $line $x 0.0
    fix $line 1 1 1
    for {set level 1} {$level <= $numStories+1} {incr level} {
        set tag [expr 10*$level+$line]
        node $tag $x [expr $bearingHeight+($level-1)*$storyHeight]
        mass $tag [expr $share*$floorMass] 0.0 0.0
        set weight($tag) [expr $share*$floorMass*$g]
        if {$level > 1} {
            eval "element elasticBeamColumn 1$tag [expr $tag-10] $tag [rectangle 0.45 0.45] 1"
            lappend frameElements 1$tag
        }
        if {$line > 1} {
            # The slab makes the beams much stiffer along their axes.
            set beam [lreplace [rectangle 0.3 0.6] 0 0 20.0]
            element elasticBeamColumn 2$tag [expr $tag-1] $tag {*}$beam 2
            lappend frameElements 2$tag
        }
    }
    element elastomericBearing $line $line 1$line $kInit $qd $alpha 0.0 2.0 \
        -P 1 -Mz 2 -orient 0 1 0 -1 0 0
}

pattern Plain 1 "Linear" {
    foreach tag [lsort -integer [array names weight]] {
        load $tag 0.0 -$weight($tag) 0.0
    }
}
system BandGeneral
numberer RCM
constraints Plain
test NormDispIncr 1.0e-10 25
algorithm Newton
integrator LoadControl 0.1
analysis Static
analyze 10
loadConst -time 0.0

set omega [expr sqrt([eigen -fullGenLapack 1])]
set periods [open periods.txt w]
puts $periods [expr 2*3.141592653589793/$omega]
close $periods

recorder Node -file bearings.out -time -node 11 -dof 1 disp
recorder Node -file floors.out -time -node 21 31 41 -dof 1 disp
recorder display "Isolated frame" 10 10 600 600 -wipe
prp 6.0 5.0 100.0
vup 0 1 0
display 1 5 10

set groundMotion "Path -filePath record.txt -dt 0.02 -factor $g"
pattern UniformExcitation 2 1 -accel $groundMotion

# Only the frame is damped, because the bearings dissipate energy by yielding.
eval "region 1 -ele $frameElements -rayleigh 0.0 0.0 [expr 2*$xi/$omega] 0.0"

set record [open record.txt]
set duration [expr 0.02*[llength [read $record]]]
close $record

wipeAnalysis
system BandGeneral
numberer RCM
constraints Plain
test NormDispIncr 1.0e-10 25
algorithm Newton
integrator Newmark 0.5 0.25
analysis Transient
while {[getTime] < $duration} {
    if {[analyze 1 0.004] != 0} {error "no convergence at [getTime] s"}
}
exit
