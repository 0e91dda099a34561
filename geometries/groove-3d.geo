// The groove of groove.geo as a solid.
Include "groove.geo";
mirror_z = 1;
peak_r = net_diameter / 2; peak_z = 0;
notch_size *= 2;
Include "solid-turned.geo";
