package huffman

import "encoding/binary"

// classOf sorts a count into one of eight classes for each doubling. Class 0 holds only the count 0.
func classOf(count uint32) uint8 {
	const classBits = 3
	return uint8((floatLog2(2*count+1) - floatLog2(1)) >> (floatLogBits - classBits))
}

// inEveryByte is a factor. It copies a small number into all four bytes of a word, and so it
// turns four counters into their running sums.
const inEveryByte = 0x01010101

// sort fills s.order, s.present and s.weights. It is a counting sort by class, so counts within a tenth
// of each other may come in any order.
func (s *Shaper) sort(counts *Counts, total uint32) {
	// Each quarter of the symbols has its own counters, so that neighbours in one class do not wait for each other.
	const quarter = 64
	var class [4][quarter]uint8
	var places [256][4]uint8 // first the size of each class in each quarter, and then where its next symbol goes
	for i := range quarter {
		a, b, c, d := classOf(counts[i]), classOf(counts[quarter+i]), classOf(counts[2*quarter+i]), classOf(counts[3*quarter+i])
		class[0][i], class[1][i], class[2][i], class[3][i] = a, b, c, d
		places[a][0]++
		places[b][1]++
		places[c][2]++
		places[d][3]++
	}
	s.present = len(counts) - int(places[0][0]) - int(places[0][1]) - int(places[0][2]) - int(places[0][3])
	sizesToPlaces(places[:int(classOf(total))+1])
	for i := range uint8(quarter) {
		a, b, c, d := &places[class[0][i]][0], &places[class[1][i]][1], &places[class[2][i]][2], &places[class[3][i]][3]
		s.order[*a], s.order[*b], s.order[*c], s.order[*d] = i, quarter+i, 2*quarter+i, 3*quarter+i
		*a++
		*b++
		*c++
		*d++
	}
	var weight uint32
	for i, symbol := range s.order[:s.present] {
		weight += counts[symbol]
		s.weights[i+1] = weight
	}
}

// sizesToPlaces replaces each size by the sum of those before it, with the highest class first. It
// works on the four quarters of a class at once. Only what follows the last symbol can overflow a byte.
func sizesToPlaces(classes [][4]uint8) {
	var before uint32 // the symbols of the higher classes, in every byte
	for c := len(classes) - 1; c >= 0; c-- {
		runningSums := binary.LittleEndian.Uint32(classes[c][:]) * inEveryByte
		binary.LittleEndian.PutUint32(classes[c][:], before+runningSums<<8)
		wholeClass := runningSums >> 24
		before += wholeClass * inEveryByte
	}
}
