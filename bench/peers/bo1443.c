// BO.1443 from look angles for 11 <= D/lambda <= 25.5, in float64. There are no branches, and sin(theta) comes straight
// from a ratio, so that with -march=native -ffast-math the loop vectorises with glibc's vector maths.
// Usage: bo1443 COLUMNS GAINS D_OVER_LAMBDA. Each line on standard input runs it once, and is answered when that is done.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define RAD (M_PI / 180)

static void gains(long rows, double size, const double *restrict gso_az, const double *restrict gso_el,
                  const double *restrict sat_az, const double *restrict sat_el, double *restrict gain) {
  const double peak = 20 * log10(size) + 8.1, plateau = 29 - 25 * log10(95 / size);
  const double side_start = fmax(95, sqrt((peak - plateau) / 0.0025)) / size;
  for (long row = 0; row < rows; row++) {
    const double sin_gso = sin(gso_el[row] * RAD), sin_sat = sin(sat_el[row] * RAD);
    const double cos_gso = sqrt(1 - sin_gso * sin_gso), cos_sat = sqrt(1 - sin_sat * sin_sat);
    const double ahead = cos_sat * cos((sat_az[row] - gso_az[row]) * RAD);
    const double cos_phi = ahead * cos_gso + sin_sat * sin_gso;
    const double sin_theta = (sin_sat * cos_gso - ahead * sin_gso) / sqrt(1 - cos_phi * cos_phi + 1e-30);
    const double phi = acos(cos_phi > 1 ? 1 : cos_phi) / RAD, log_phi = log10(phi + 1e-30);
    const double lift = sin_theta > 0 ? 8 * sin_theta : 0;
    const int in_sector = sin_theta >= sin(56.25 * RAD);
    const double rising = -10 + (2 + lift) * (log_phi - log10(50)) * (in_sector ? 1 / log10(1.8) : 1 / log10(2.4));
    const double falling = -17 + (9 + lift) * (log10(180) - log_phi) * (in_sector ? 1 / log10(2) : 1 / log10(1.5));
    const double lobe = peak - 0.0025 * size * size * phi * phi, rear = rising < falling ? rising : falling;
    const double near = phi < side_start ? (lobe > plateau ? lobe : plateau) : 29 - 25 * log_phi;
    gain[row] = phi < 36.3 ? near : phi < 50 ? -10 : rear;
  }
}

int main(int argc, char **argv) {
  FILE *input = argc == 4 ? fopen(argv[1], "rb") : NULL;
  if (!input) return 2;
  fseek(input, 0, SEEK_END);
  const long rows = ftell(input) / 32;
  double *columns = malloc(rows * 40);
  rewind(input);
  if (fread(columns, 32, rows, input) != (size_t)rows) return 2;
  while (getchar() == '\n') {
    gains(rows, atof(argv[3]), columns, columns + rows, columns + 2 * rows, columns + 3 * rows, columns + 4 * rows);
    puts("done");
    fflush(stdout);
  }
  FILE *output = fopen(argv[2], "wb");
  fwrite(columns + 4 * rows, 8, rows, output);
  return fclose(output);
}
