// The groove of groove.geo as a solid.
Include "groove.geo";
mirror_z = 1;
peak_r = net_diameter / 2; peak_z = 0;
notch_size = Min(Min(radius / 14, reach / 8), Sqrt(ligament * (ligament + radius)) / 14);
Include "solid-turned.geo";
