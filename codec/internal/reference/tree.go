package reference

import (
	"cmp"
	"slices"
)

// A node is a leaf if it has values.
type node struct {
	children      [2]*node
	values        []byte
	depth, height int
}

// table reads code lengths and returns their tree.
func (c *cursor) table() *node {
	var held []int
	nibble := func() (x int) {
		if len(held) == 0 {
			b := int(c.byte())
			held = []int{b % 16, b / 16}
		}
		x, held = held[0], held[1:]
		return x
	}
	var byLength [15][]byte
	sum := 0.0 // exact, as the terms are powers of two
	for value := 0; sum < 1 && c.require(value <= 255, "a table is incomplete"); {
		switch length := nibble(); length {
		case 0:
			value++
		case 15:
			count := nibble() + 16*nibble()
			c.require(count > 0, "a table skips nothing")
			value += count
		default:
			byLength[length] = append(byLength[length], byte(value))
			sum += 1 / float64(int(1)<<length)
			value++
		}
	}
	c.require(len(held) == 0 || held[0] == 0, "a table's padding is not zero")
	if !c.require(sum == 1, "a table has too many codes") {
		return nil
	}
	return buildTree(byLength)
}

func buildTree(byLength [15][]byte) *node {
	var leaves []*node
	for length, values := range byLength {
		for height := 6; height >= 0; height-- {
			for ; len(values) >= 1<<height; values = values[1<<height:] {
				leaves = append(leaves, &node{values: values[:1<<height], depth: length - height, height: height})
			}
		}
	}
	slices.SortFunc(leaves, func(a, b *node) int {
		return cmp.Or(a.depth-b.depth, a.height-b.height, cmp.Compare(a.values[0], b.values[0]))
	})
	var grow func(depth int) *node
	grow = func(depth int) *node {
		if leaf := leaves[0]; leaf.depth == depth {
			leaves = leaves[1:]
			return leaf
		}
		return &node{children: [2]*node{grow(depth + 1), grow(depth + 1)}}
	}
	return grow(0)
}

// fields reads count numbers of height bits each.
func (c *cursor) fields(count, height int) []int {
	fields := make([]int, count)
	for i, b := range c.bytes((count*height + 7) / 8) {
		for j := range 8 {
			if at, bit := 8*i+j, int(b>>j&1); at < count*height {
				fields[at/height] |= bit << (at % height)
			} else {
				c.require(bit == 0, "a node's padding is not zero")
			}
		}
	}
	return fields
}

// nodes reads a subtree and returns its list of count values.
func (c *cursor) nodes(n *node, count int) (list []byte) {
	if n.values != nil {
		for _, place := range c.fields(count, n.height) {
			list = append(list, n.values[place])
		}
		return list
	}
	sides := c.fields(count, 1)
	var counts [2]int
	for _, side := range sides {
		counts[side]++
	}
	lists := [2][]byte{c.nodes(n.children[0], counts[0]), c.nodes(n.children[1], counts[1])}
	for _, side := range sides {
		list, lists[side] = append(list, lists[side][0]), lists[side][1:]
	}
	return list
}
