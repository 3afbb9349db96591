/* The same in C: cc chord.c $(pkg-config --cflags --libs chladni) */
#include <chladni/chladni.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char** arguments) {
  chladni_database* database = chladni_load(count > 1 ? arguments[1] : "grand.h5");
  chladni_player* player = database ? chladni_prepare(database, 48000, NULL, 0) : NULL;
  chladni_free_database(database);
  if (!player) {
    fprintf(stderr, "%s\n", chladni_last_error());
    return 2;
  }
  const chladni_event chord[] = {
      {0, CHLADNI_KEY_DOWN, 60, 0.6F}, {20, CHLADNI_KEY_DOWN, 64, 0.5F}, {40, CHLADNI_KEY_DOWN, 67, 0.5F}};
  float pascals[64];
  float** outputs = calloc(chladni_channels(player), sizeof(float*));
  outputs[0] = pascals;
  for (int block = 0; block < 1500; ++block) {
    chladni_process(player, outputs, 64, chord, block == 0 ? 3 : 0, NULL);
    fwrite(pascals, sizeof(float), 64, stdout);
  }
  free(outputs);
  chladni_free_player(player);
  return 0;
}
