// The engine works on several fault modes at once, one in each lane of a vector: four with AVX2, two with NEON.
global using LaneMasks = System.Numerics.Vector<ulong>;
global using Lanes = System.Numerics.Vector<double>;
