"""Objects on their way between processes. Large arrays travel beside the pickle, which saves copying them."""

import pickle
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

LARGE = 2**18  # bytes, from which an array is left out of the pickle
PIECE = 2**17  # bytes that are sent at once; a connection copies each message several times


class Parcel(NamedTuple):
    """It shares its large arrays with the object that was packed, and with each one that is unpacked."""

    pickled: bytes
    arrays: list[NDArray[np.uint8]]

    @classmethod
    def of(cls, thing: object) -> "Parcel":
        arrays = []

        def stays_inside(buffer: pickle.PickleBuffer) -> bool:
            if (memory := buffer.raw()).nbytes >= LARGE:
                arrays.append(np.frombuffer(memory, np.uint8))
            return memory.nbytes < LARGE

        return cls(pickle.dumps(thing, protocol=5, buffer_callback=stays_inside), arrays)

    @property
    def size(self) -> int:
        return len(self.pickled) + sum(map(len, self.arrays))

    def unpacked(self) -> Any:
        return pickle.loads(self.pickled, buffers=self.arrays)

    def send(self, connection: Connection) -> None:
        connection.send((self.pickled, [len(array) for array in self.arrays]))
        for array in self.arrays:
            for first in range(0, len(array), PIECE):
                connection.send_bytes(array[first : first + PIECE].data)

    @classmethod
    def receive(cls, connection: Connection) -> "Parcel":
        pickled, sizes = connection.recv()
        arrays = [np.empty(size, np.uint8) for size in sizes]
        for array in arrays:
            for first in range(0, len(array), PIECE):
                connection.recv_bytes_into(array.data, first)
        return cls(pickled, arrays)
