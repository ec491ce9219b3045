*** carbene
!file,2,INSERT WAVEFUNCTION FILE LOCATION HERE
!memory,INSERT MEMORY HERE
!basis,INSERT BASIS SET HERE

geomtyp=xyz
geometry={
3
Geometry specification:
  C,       -0.30390,        0.48250,       -0.00000
 Cl,        1.34740,       -0.14930,        0.00000
  H,       -1.04350,       -0.33320,       -0.00000
}

!INSERT QM METHODS HERE
!hf
---
