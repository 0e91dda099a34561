// The bar or tube of plain.geo as a solid.
Include "plain.geo";
mirror_z = 1;
peak_r = diameter / 2; peak_z = 0;
notch_size = diameter / 6;
Include "solid-turned.geo";
