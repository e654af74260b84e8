# Procedures for frames with concentrated hinges. Units: kip, inch, second.

# A hinge of stiffness K and strength My between two nodes at the same point.
proc hingeSpring {eleID nodeR nodeC K My} {
    uniaxialMaterial Steel02 $eleID $My $K 0.002 10 0.925 0.15
    element zeroLength $eleID $nodeR $nodeC -mat $eleID -dir 6
    equalDOF $nodeR $nodeC 1 2
}

# An elastic member between two joints, with a hinge at each end.
# The hinges are n times as stiff as the member, which is stiffened to make up for them.
proc hingedMember {eleID jointI jointJ A I Z transfTag} {
    global Es Fy n
    set L [expr hypot([nodeCoord $jointJ 1]-[nodeCoord $jointI 1], \
                      [nodeCoord $jointJ 2]-[nodeCoord $jointI 2])]
    set Imod [expr $I*($n+1.)/$n]
    foreach end {1 2} joint [list $jointI $jointJ] {
        eval node $eleID$end [nodeCoord $joint]
        hingeSpring $eleID$end $joint $eleID$end [expr $n*6*$Es*$Imod/$L] [expr 1.1*$Z*$Fy]
    }
    element elasticBeamColumn $eleID ${eleID}1 ${eleID}2 $A $Es $Imod $transfTag
}
