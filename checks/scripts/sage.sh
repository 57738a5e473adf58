# the Python package takes SageMath's own fields, elements, vectors and matrices

source ../python/tests/install.sh
install_module tests/requirements-sage.txt

pytest --quiet tests/test_sage.py
