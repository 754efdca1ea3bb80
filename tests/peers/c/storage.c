/* Every way that gcc has of reaching memory: narrow, misaligned, reversed, in bit fields, in bulk and atomically. */
#include "../../../examples/c/system.h"

struct __attribute__((packed)) record {
  int8_t byte;
  int32_t word;
  int16_t half;
  uint64_t wide;
  unsigned low : 3;
  int across : 19;
};

struct __attribute__((scalar_storage_order("little-endian"))) reversed {
  uint32_t word;
  int16_t half;
};

struct block {
  uint32_t words[13];
  char tail[3];
};

struct node {
  struct node *left, *right;
  uint32_t key;
};

/* Enough of them to straddle lines and pages in every way. */
static struct record records[301];
static struct reversed reversed[40];
static struct node nodes[300];

static uint32_t sum_bytes(const void *start, size_t count) {
  uint32_t sum = 0;
  for (const uint8_t *at = start; count > 0; count--) sum = mix(sum, *at++);
  return sum;
}

static __attribute__((noinline)) struct block stir(struct block block, int i) {
  block.words[i % 13] += next_random();
  block.tail[i % 3] ^= i;
  return block;
}

static uint32_t walk(const struct node *node, uint32_t sum) {
  return node ? walk(node->right, mix(walk(node->left, sum), node->key)) : sum;
}

int main(int argc, char **argv) {
  uint32_t sum = 0;
  for (int i = 0; i < 301; i++) {
    uint32_t r = next_random();
    records[i] = (struct record){r, r * 3, r >> 7, (uint64_t)r * r, r, r >> 9};
  }
  for (volatile struct record *at = records + 300; at > records; at--) {
    at[-1].across += at->half;
    sum = mix(sum, at->byte + at->word + at->half + (at->wide >> 20) + at->low + at->across);
  }
  show("packed fields", sum);
  show("packed bytes", sum_bytes(records, sizeof records));

  for (int i = 1; i < 40; i++) {
    reversed[i].word = next_random() + reversed[i / 2].half;
    reversed[i].half = reversed[i / 3].word + i * 1111;
  }
  show("reversed", sum_bytes((const char *)reversed, sizeof reversed));

  struct block block = {{0}};
  for (int i = 0; i < 30; i++) block = stir(block, i);
  show("by value", mix(sum_bytes(block.words, sizeof block.words), sum_bytes(block.tail, 3)));

  struct node *root = NULL;
  for (int i = 0; i < 300; i++) {
    struct node **link = &root;
    nodes[i].key = next_random();
    while (*link) link = nodes[i].key < (*link)->key ? &(*link)->left : &(*link)->right;
    *link = &nodes[i];
  }
  show("tree", walk(root, 0));

  static uint32_t shared = 5;
  static uint8_t flags[4];
  show("fetch and add", __sync_fetch_and_add(&shared, 7));
  show("swap refused", __sync_bool_compare_and_swap(&shared, 5, 99));
  show("swap made", __sync_val_compare_and_swap(&shared, 12, 99));
  __sync_fetch_and_or(&flags[2], 0x81);
  show("atomics", mix(shared, sum_bytes(flags, 4)));
  return 0;
}
