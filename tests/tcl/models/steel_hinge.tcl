# Three-story, one-bay steel moment frame with concentrated hinges and a leaning column.
# Units: kip, inch, second. Joint xy is on column line x at level y, and level 1 is the base.

wipe all;
model BasicBuilder -ndm 2 -ndf 3;
source steel_hinge_procs.tcl;

set dataDir Output;
file mkdir $dataDir;

set g 386.1;
set Es 29000.;
set Fy 50.;
set n 10.;                            # stiffness of a hinge over that of its member
set zeta 0.02;
set WBay [expr 30.*12];
set levels {0. 180. 336. 492.};
set weights {520. 520. 440.};         # seismic weight of each floor
set NStories [llength $weights];

# ---------------------------------------------------------------- nodes and supports
for {set level 1} {$level <= $NStories+1} {incr level} {
    foreach line {1 2 3} {
        node $line$level [expr ($line-1)*$WBay] [lindex $levels $level-1];
    }
}
fix 11 1 1 1;
fix 21 1 1 1;
fix 31 1 1 0;

# ---------------------------------------------------------------- members and masses
geomTransf PDelta 1;
geomTransf Linear 2;
uniaxialMaterial Elastic 1 $Es;
for {set story 1} {$story <= $NStories} {incr story} {
    set top [expr $story+1];
    hingedMember 11$story 1$story 1$top 38.5 4020. 370. 1;      # W24x131
    hingedMember 12$story 2$story 2$top 38.5 4020. 370. 1;
    hingedMember 21$story 1$top 2$top 1000. 2850. 244. 2;       # W27x84, with a slab
    element elasticBeamColumn 31$story 3$story 3$top 1000. $Es 0.01 1;
    element truss 41$story 2$top 3$top 1000. 1;
    set m [expr [lindex $weights $story-1]/$g/2];
    mass 1$top $m 0. 0.;
    mass 2$top $m 0. 0.;
}

# ---------------------------------------------------------------- gravity
pattern Plain 101 Linear {
    for {set level 2} {$level <= $NStories+1} {incr level} {
        set W [lindex $weights $level-2];
        load 1$level 0. [expr -0.1*$W] 0.;
        load 2$level 0. [expr -0.1*$W] 0.;
        load 3$level 0. [expr -0.8*$W] 0.;
    }
}
constraints Transformation;
numberer RCM;
system BandGeneral;
test NormDispIncr 1.0e-8 30;
algorithm Newton;
integrator LoadControl 0.1;
analysis Static;
analyze 10;
loadConst -time 0.0;

set lambda [eigen 3];
set w1 [expr sqrt([lindex $lambda 0])];
set w3 [expr sqrt([lindex $lambda 2])];
puts "T1 = [format %.4f [expr 2*acos(-1)/$w1]] s";

recorder Drift -file $dataDir/drifts.out -time -iNode 11 12 13 -jNode 12 13 14 -dof 1 -perpDirn 2;
recorder Node -file $dataDir/reactions.out -time -node 11 21 31 -dof 1 reaction;

set analysisType "dynamic";

if {$analysisType == "pushover"} {
    pattern Plain 200 Linear {
        foreach level {2 3 4} {load 1$level [lindex $levels $level-1] 0. 0.}
    }
    integrator DisplacementControl 14 1 0.05;
    analyze 400;
} else {
    set dt 0.02;
    set accelSeries "Series -dt $dt -filePath record.txt -factor $g";
    pattern UniformExcitation 400 1 -accel $accelSeries;

    # The hinges get no stiffness-proportional damping, so the members get a little more.
    set a0 [expr $zeta*2*$w1*$w3/($w1+$w3)];
    set a1 [expr $zeta*2/($w1+$w3)*($n+1.)/$n];
    region 1 -eleRange 111 213 -rayleigh 0. 0. $a1 0.;
    region 2 -nodeOnly 12 13 14 22 23 24 -rayleigh $a0 0. 0. 0.;

    set fileID [open record.txt r];
    set TmaxAnalysis [expr $dt*[llength [read $fileID]]];
    close $fileID;

    wipeAnalysis;
    constraints Transformation;
    numberer RCM;
    system BandGeneral;
    test NormDispIncr 1.0e-8 50;
    algorithm Newton;
    integrator Newmark 0.5 0.25;
    analysis Transient;
    set ok 0;
    while {$ok == 0 && [getTime] < $TmaxAnalysis} {
        set ok [analyze 1 0.004];
        if {$ok != 0} {
            algorithm KrylovNewton;
            set ok [analyze 1 0.004];
            algorithm Newton;
        }
    }
    puts "Done at [getTime] s";
}
wipe all;
