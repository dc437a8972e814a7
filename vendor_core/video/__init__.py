"""From a tripod shot to tracks on the ground, a clean plate and a camera.

Pixels are (x, y) from the centre of the top left one. Pictures are OpenCV's: rows of blue, green and red bytes.
"""
