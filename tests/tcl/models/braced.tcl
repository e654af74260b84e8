# Two-story frame with a chevron of fiber braces in each story. Units: N, mm, s.
# The braces start slightly bent, so that they can buckle.

wipe
model basic -ndm 2

set mm 1.
set MPa 1.
set kN 1000.
set g [expr 9810*$mm]

set E [expr 200000*$MPa]
set Fy [expr 345*$MPa]
set bay [expr 6000*$mm]
set H [expr 3600*$mm]
set floorWeight [expr 900*$kN]
set tubes {127. 102.}
set wall 8.
set damping 0.03

proc tubeSection {secID matID width t} {
    set o [expr $width/2.]
    set i [expr $o-$t]
    section fiberSec $secID {
        patch quadr $matID 2 1  $i -$o   $o -$o   $o $o   $i $o
        patch quadr $matID 2 1 -$o -$o  -$i -$o  -$i $o  -$o $o
        patch rect  $matID 6 1 -$i -$t   $i $t
    }
}

# Two elements between pins. The nodes are $tag+1 to $tag+3.
proc brace {tag jointI jointJ secID} {
    lassign [nodeCoord $jointI] xI yI
    lassign [nodeCoord $jointJ] xJ yJ
    node [expr $tag+1] $xI $yI
    node [expr $tag+2] [expr ($xI+$xJ)/2.-0.002*($yJ-$yI)] [expr ($yI+$yJ)/2.+0.002*($xJ-$xI)]
    node [expr $tag+3] $xJ $yJ
    equalDOF $jointI [expr $tag+1] 1 2
    equalDOF $jointJ [expr $tag+3] 1 2
    foreach k {1 2} {
        element nonlinearBeamColumn [expr $tag+$k] [expr $tag+$k] [expr $tag+$k+1] 4 $secID 3 \
            -iter 30 1e-10
    }
}

uniaxialMaterial Steel02 1 $Fy $E 0.01 20 0.925 0.15
geomTransf Linear 1
geomTransf PDelta 2
geomTransf Corotational 3

node 1 0 0
node 3 $bay 0
fixY 0. 1 1 0
foreach story {1 2} {
    set below [expr 10*($story-1)]
    set above [expr 10*$story]
    set m [expr $floorWeight/$g/2]
    node [expr $above+1] 0           [expr $story*$H] -mass $m 0 0
    node [expr $above+2] [expr $bay/2] [expr $story*$H]
    node [expr $above+3] $bay        [expr $story*$H] -mass $m 0 0
    element elasticBeamColumn [expr $above+1] [expr $below+1] [expr $above+1] 14900 $E 2.5e8 2
    element elasticBeamColumn [expr $above+2] [expr $below+3] [expr $above+3] 14900 $E 2.5e8 2
    element elasticBeamColumn [expr $above+3] [expr $above+1] [expr $above+2] 2e6 $E 9.2e8 1
    element elasticBeamColumn [expr $above+4] [expr $above+2] [expr $above+3] 2e6 $E 9.2e8 1
    tubeSection $story 1 [lindex $tubes [expr $story-1]] $wall
    brace [expr 100*$story]    [expr $below+1] [expr $above+2] $story
    brace [expr 100*$story+10] [expr $below+3] [expr $above+2] $story
}

timeSeries Linear 1
pattern Plain 1 1 {
    eleLoad -ele 13 14 23 24 -type -beamUniform [expr -0.2*$floorWeight/$bay]
    foreach joint {11 13 21 23} {load $joint 0 [expr -0.4*$floorWeight] 0}
}

system UmfPack
constraints Plain
numberer RCM
test NormDispIncr 1e-7 50 0
algorithm Newton
integrator LoadControl 0.2
analysis Static
if {[analyze 5] != 0} {
    puts "The gravity analysis failed"
    exit 1
}
loadConst -time 0.0
set omega [expr sqrt([lindex [eigen -fullGenLapack 1] 0])]
puts "T1 = [expr 8*atan(1)/$omega]"

# A small push gives the lateral stiffness, and is then taken away.
pattern Plain 2 Linear {
    load 11 [expr 1*$kN] 0 0
    load 21 [expr 2*$kN] 0 0
}
integrator DisplacementControl 21 1 0.1
analyze 10
puts "Stiffness: [expr 3*[getLoadFactor 2]/[nodeDisp 21 1]] kN/mm"
remove loadPattern 2
integrator LoadControl 0.
analyze 1
setTime 0.

file mkdir results
recorder EnvelopeNode -file results/floors.out -node 11 21 -dof 1 disp
recorder Element -file results/braces.out -time -ele 101 111 basicForce

set points 0
set channel [open record.txt]
while {[gets $channel line] >= 0} {incr points}
close $channel
pattern UniformExcitation 3 1 -accel "Series -dt 0.02 -filePath record.txt -factor $g"
rayleigh [expr 2*$damping*$omega] 0 0 0

wipeAnalysis
system UmfPack
constraints Plain
numberer RCM
test NormDispIncr 1e-7 50 0
algorithm Newton
integrator Newmark 0.5 0.25
analysis Transient
for {set step 0} {$step < 10*$points} {incr step} {
    if {[analyze 1 0.002] != 0} {
        puts "No convergence at [getTime] s"
        break
    }
}
wipe
