#!/bin/sh
# Usage: copyright.sh LICENSE NOTICES. Joins them as Debian wants: with a pointer in place of a licence that
# every Debian system has.
set -eu
cat "$1"
echo
awk '
    /^ *Apache License$/ { within = 1 }
    !within
    within && /END OF TERMS AND CONDITIONS/ {
        within = 0
        print "The terms of the Apache License 2.0 are in /usr/share/common-licenses/Apache-2.0."
    }
    END { exit within }
' "$2"
cat <<'END'

===============================================================================
The notice of XZ Utils names GNU licences for parts of it that are not linked
in. They are in /usr/share/common-licenses/LGPL-2.1,
/usr/share/common-licenses/GPL-2 and /usr/share/common-licenses/GPL-3.
END
