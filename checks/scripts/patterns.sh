# the bugs of the checks that .ci/run leaves out can still be planted; it builds nothing

PLANTED=patterns ./run planted planted-tables fuzz minimal-versions | grep '^planted bug: ' | wc -l |
    awk '{ print $1 " bugs can be planted"; exit !$1 }'
