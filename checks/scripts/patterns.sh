# the controls of the checks that .ci/run leaves out can still plant their bugs; it builds nothing

CONTROLS=patterns ./run planted planted-tables fuzz minimal-versions | grep '^control: ' | wc -l |
    awk '{ print $1 " bugs can be planted"; exit !$1 }'
