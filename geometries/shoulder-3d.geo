// The shoulder of shoulder.geo as a solid.
Include "shoulder.geo";
mirror_z = 0;
peak_z = reach / 4; peak_r = net_diameter / 2 + radius - Sqrt(radius^2 - peak_z^2);
notch_size = Min(Min(radius, reach), Sqrt(ligament * (ligament + radius))) / 13;
Include "solid-turned.geo";
