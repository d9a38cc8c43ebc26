// Stands in for libgpiod 1 and 2 and the kernel behind them, as far as System.Device.Gpio needs for output pins.
// Chip N is the file /dev/gpiochipN, which holds "LABEL LINES BUSY_LINE". Each level set on a requested line is added to
// the file $PIN_LOG as "LABEL LINE LEVEL". Like the real libraries, it does not check for null pointers.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CHIPS = 16, MOST_LINES = 64 };
struct chip;
struct line { struct chip *chip; int offset, is_output; };
struct chip { char name[32], label[32]; int count, busy; struct line lines[MOST_LINES]; };

static void *copy_of(const void *from, size_t size) { return memcpy(malloc(size), from, size); }

static struct chip *open_chip(const char *path) {
  FILE *file = fopen(path, "r+");
  if (!file) return NULL;
  struct chip *chip = calloc(1, sizeof *chip);
  snprintf(chip->name, sizeof chip->name, "%s", strrchr(path, '/') + 1);
  int fields = fscanf(file, "%31s %d %d", chip->label, &chip->count, &chip->busy);
  fclose(file);
  for (int i = 0; i < MOST_LINES; i++) chip->lines[i] = (struct line){chip, i, 0};
  return fields == 3 ? chip : NULL;
}

static int fail(int error) { errno = error; return -1; }

static int claim(struct chip *chip, int offset) { return offset >= chip->count ? fail(EINVAL) : offset == chip->busy ? fail(EBUSY) : 0; }

static int set(struct line *line, int level) {
  if (!line->is_output) return fail(EPERM);
  FILE *log = fopen(getenv("PIN_LOG"), "a");
  fprintf(log, "%s %d %d\n", line->chip->label, line->offset, level);
  return fclose(log);
}

void gpiod_chip_close(struct chip *chip) { free(chip); }

#if VERSION == 1

struct chip *gpiod_chip_open_by_number(int number) {
  char path[32];
  snprintf(path, sizeof path, "/dev/gpiochip%d", number);
  return open_chip(path);
}

// The real one opens every chip here, and gives up altogether if one cannot be opened.
int *gpiod_chip_iter_new(void) {
  for (int number = 0; number < MOST_CHIPS; number++) {
    struct chip *chip = gpiod_chip_open_by_number(number);
    if (!chip && errno != ENOENT) return NULL;
    free(chip);
  }
  return calloc(1, sizeof(int));
}

struct chip *gpiod_chip_iter_next_noclose(int *next) {
  struct chip *chip = NULL;
  while (!chip && *next < MOST_CHIPS) chip = gpiod_chip_open_by_number((*next)++);
  return chip;
}

void gpiod_chip_iter_free_noclose(int *next) { free(next); }
const char *gpiod_version_string(void) { return "1.6.3"; }
const char *gpiod_chip_name(struct chip *chip) { return chip->name; }
const char *gpiod_chip_label(struct chip *chip) { return chip->label; }
int gpiod_chip_num_lines(struct chip *chip) { return chip->count; }
struct line *gpiod_chip_get_line(struct chip *chip, int offset) { return offset < chip->count ? &chip->lines[offset] : NULL; }
int gpiod_line_direction(struct line *line) { return line->is_output ? 2 : 1; }
int gpiod_line_bias(struct line *line) { return 1; }
void gpiod_line_release(struct line *line) { line->is_output = 0; }
int gpiod_line_set_value(struct line *line, int level) { return set(line, level); }

int gpiod_line_request_output(struct line *line, const char *consumer, int level) {
  if (claim(line->chip, line->offset)) return -1;
  line->is_output = 1;
  return set(line, level);
}

#else

enum { AS_IS = 1, INPUT, OUTPUT };
struct settings { int direction, level; };
struct config { int count; unsigned offset; struct settings settings; };

struct chip *gpiod_chip_open(const char *path) { return open_chip(path); }
struct chip *gpiod_chip_get_info(struct chip *chip) { return copy_of(chip, sizeof *chip); }
void gpiod_chip_info_free(struct chip *info) { free(info); }
const char *gpiod_chip_info_get_name(struct chip *info) { return info->name; }
const char *gpiod_chip_info_get_label(struct chip *info) { return info->label; }
size_t gpiod_chip_info_get_num_lines(struct chip *info) { return info->count; }
struct line *gpiod_chip_get_line_info(struct chip *chip, unsigned offset) { return copy_of(&chip->lines[offset], sizeof(struct line)); }
void gpiod_line_info_free(struct line *info) { free(info); }
int gpiod_line_info_get_direction(struct line *info) { return info->is_output ? OUTPUT : INPUT; }

struct settings *gpiod_line_settings_new(void) { return copy_of(&(struct settings){AS_IS, 0}, sizeof(struct settings)); }
struct settings *gpiod_line_settings_copy(struct settings *settings) { return copy_of(settings, sizeof *settings); }
void gpiod_line_settings_free(struct settings *settings) { free(settings); }
int gpiod_line_settings_get_direction(struct settings *settings) { return settings->direction; }
int gpiod_line_settings_set_direction(struct settings *settings, int direction) { settings->direction = direction; return 0; }
int gpiod_line_settings_set_output_value(struct settings *settings, int level) { settings->level = level; return 0; }
int gpiod_line_settings_set_edge_detection(struct settings *settings, int edge) { return 0; }
int gpiod_line_settings_set_bias(struct settings *settings, int bias) { return 0; }

// System.Device.Gpio makes a request of its own for each line.
struct config *gpiod_line_config_new(void) { return calloc(1, sizeof(struct config)); }
void gpiod_line_config_free(struct config *config) { free(config); }
void gpiod_line_config_reset(struct config *config) { config->count = 0; }
size_t gpiod_line_config_get_num_configured_offsets(struct config *config) { return config->count; }
size_t gpiod_line_config_get_configured_offsets(struct config *config, unsigned *offsets, int most) { *offsets = config->offset; return config->count; }
struct settings *gpiod_line_config_get_line_settings(struct config *config, unsigned offset) { return gpiod_line_settings_copy(&config->settings); }

int gpiod_line_config_add_line_settings(struct config *config, const unsigned *offsets, int count, struct settings *settings) {
  *config = (struct config){count, *offsets, *settings};
  return 0;
}

void *gpiod_request_config_new(void) { return malloc(1); }
void gpiod_request_config_free(void *config) { free(config); }
void gpiod_request_config_set_consumer(void *config, const char *consumer) {}

int gpiod_line_request_reconfigure_lines(struct line *line, struct config *config) {
  line->is_output = config->settings.direction == OUTPUT;
  return line->is_output ? set(line, config->settings.level) : 0;
}

struct line *gpiod_chip_request_lines(struct chip *chip, void *request, struct config *config) {
  if (claim(chip, config->offset)) return NULL;
  gpiod_line_request_reconfigure_lines(&chip->lines[config->offset], config);
  return &chip->lines[config->offset];
}

int gpiod_line_request_set_value(struct line *line, unsigned offset, int level) { return set(line, level); }
void gpiod_line_request_release(struct line *line) {}

#endif
